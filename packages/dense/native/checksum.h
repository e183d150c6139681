// Yann Collet's XXH32, of whole words: the checksum of a saved factor. packages/sparse has it in JavaScript too.
#include <stdint.h>

static const uint32_t P1 = 0x9e3779b1, P2 = 0x85ebca77, P3 = 0xc2b2ae3d, P4 = 0x27d4eb2f, P5 = 0x165667b1;

static inline uint32_t rotated(uint32_t word, int bits) { return word << bits | word >> (32 - bits); }

static inline uint32_t joined(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  return rotated(a, 1) + rotated(b, 7) + rotated(c, 12) + rotated(d, 18);
}

// Mixes in the words that no group of four has taken.
static uint32_t finished(uint32_t hash, const uint32_t *words, int64_t count) {
  hash += 4 * count;
  for (int64_t k = count & -4; k < count; k++) hash = rotated(hash + words[k] * P3, 17) * P4;
  hash = (hash ^ hash >> 15) * P2;
  hash = (hash ^ hash >> 13) * P3;
  return hash ^ hash >> 16;
}

static uint32_t checksum_of(const uint32_t *words, int64_t count, uint32_t seed) {
  uint32_t a = seed + P1 + P2, b = seed + P2, c = seed, d = seed - P1;
  for (int64_t k = 0; k + 4 <= count; k += 4) {
    a = rotated(a + words[k] * P2, 13) * P1;
    b = rotated(b + words[k + 1] * P2, 13) * P1;
    c = rotated(c + words[k + 2] * P2, 13) * P1;
    d = rotated(d + words[k + 3] * P2, 13) * P1;
    // As one vector, the four would wait on a far slower product.
    __asm__("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));
  }
  return finished(count >= 4 ? joined(a, b, c, d) : seed + P5, words, count);
}

enum { AT_ONCE = 8, TRAILER = 2 };
typedef uint32_t Lanes __attribute__((vector_size(16), aligned(4), may_alias));

// Whether each of eight blocks has its checksum at the start of its trailer. A block's seed is the checksum before it, so a
// reader, which finds those in the file, can mix all at once. On x86 that needs AVX2.
#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static int have_checksums(const uint32_t *words, int64_t block, uint32_t seed) {
  const int64_t count = block - TRAILER;
  Lanes lanes[AT_ONCE];
  for (int b = 0; b < AT_ONCE; b++) lanes[b] = (Lanes){P1 + P2, P2, 0, -P1} + (b ? words[b * block - TRAILER] : seed);
  for (int64_t k = 0; k + 4 <= count; k += 4) {
#pragma GCC unroll 8
    for (int b = 0; b < AT_ONCE; b++) {
      const Lanes sum = lanes[b] + *(const Lanes *)(words + b * block + k) * P2;
      lanes[b] = (sum << 13 | sum >> 19) * P1;
    }
  }
  for (int b = 0; b < AT_ONCE; b++, words += block)
    if (finished(joined(lanes[b][0], lanes[b][1], lanes[b][2], lanes[b][3]), words, count) != words[count]) return 0;
  return 1;
}
