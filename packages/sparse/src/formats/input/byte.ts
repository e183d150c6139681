/** ASCII codes. As an enum they are compiled into the hot loops, where a module's constants would be loaded each time. */
export enum Byte {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  /** DOS's end-of-file mark. */
  Substitute = 26,
  Space = 32,
  Hash = 35,
  Percent = 37,
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  LowerD = 100,
  LowerE = 101,
}
