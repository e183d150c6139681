% Writes the samples: run `octave-cli write.m` in this folder. The .mat file holds what each text variable must read as.
save_header_format_string(['# Created by Octave ' OCTAVE_VERSION]);

full_ = [1 0 2.5; -3 pi 1e-300];
sparse_ = sparse([4 0 0; 0 5 1; 0 0 0]);
diagonal = diag([2 0 4]);
wide_diagonal = 2 * eye(2, 3);
column_permutation = eye(3)(:, [2 3 1]);
row_permutation = eye(3)([2 3 1], :);
tenths = 0:0.1:0.3;
falling = 5:-2:0;
scalar = -1.5;
truth = true;
truths = [true false; true true];
sparse_truths = sparse(truths);
single_scalar = single(0.1);
singles = single([0.1 2; 3 4]);
single_diagonal = single(diag([0.1 2]));
integer = uint16(7);
integers = int8([1 -2 5; 3 4 6]);
global shared
shared = [1 2; 3 4];
found = find([1 0 1]);
empty = [];
no_rows = zeros(0, 3);
no_columns = zeros(3, 0);
no_entries = sparse(2, 3);
z_full = [1+2i 0; 3 -4.5i];
z_sparse = sparse(z_full);
z_diagonal = diag([1+1i 2]);
z_scalar = 1 - 2i;
z_singles = single(z_full / 3);
nested.A = sparse_;
nested.label = 'x';
nested.inner.b = [1; 2];
save -v7 arrays.mat

a_text = "two\n# name: decoy\n# type: scalar\n3\n";
a_block = ['é#'; '# 1'];
a_cube_of_text = repmat('a', [2 2 2]);
a_blank = '';
a_cell = {1, 'a'; [1 2; 3 4], {2}};
a_cube = ones(2, 1, 2);
a_struct_array = struct('full_', {1, 2});
a_struct_without_fields = struct();
a_closure = @(x) x + scalar;
a_handle = @sin;
not_finite = [1 Inf; NaN NA];
save workspace.txt
