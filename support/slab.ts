/**
 * Memory that is handed out in pieces and taken back all at once. Story text is too large for Node's own pool, and
 * allocating it afresh for every file keeps the garbage collector busier than the parser.
 */
export class Slab {
  private readonly memory: Buffer;
  private used = 0;

  constructor(bytes: number) {
    this.memory = Buffer.allocUnsafeSlow(bytes);
  }

  /** Its content is undefined. What does not fit is allocated in the usual way. */
  readonly allocate = (length: number): Buffer => {
    if (this.used + length > this.memory.length) return Buffer.allocUnsafe(length);
    this.used += length;
    return this.memory.subarray(this.used - length, this.used);
  };

  /** Everything handed out before now will be written over. */
  reset(): void {
    this.used = 0;
  }
}

export type Allocate = (length: number) => Buffer;
