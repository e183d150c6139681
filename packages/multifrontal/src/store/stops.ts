// Why a codelet stops its run.

export enum Stop {
  /** The index is the planned pivot's. */
  FailedPivot,
  /** The task has done nothing that it cannot do again. */
  LackOfRoom,
}
