/** Takes a stream of chunks in pieces of any length. */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0;
  private chunk: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** At most `length` bytes, and none only at the end. */
  async some(length: number): Promise<Buffer> {
    while (this.chunk.length === 0) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.chunk = next.value;
    }
    const piece = this.chunk.subarray(0, length);
    this.chunk = this.chunk.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }

  /** Fewer than `length` bytes only at the end. */
  async upTo(length: number): Promise<Buffer> {
    const pieces = [await this.some(length)];
    for (let left = length - (pieces[0] as Buffer).length; left > 0 && pieces.at(-1)?.length; ) {
      const piece = await this.some(left);
      pieces.push(piece);
      left -= piece.length;
    }
    return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
  }

  async *exactly(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0; ) {
      const piece = await this.some(left);
      if (piece.length === 0) throw new Error('it ends in the middle of a file');
      left -= piece.length;
      yield piece;
    }
  }

  async skipTo(position: number): Promise<void> {
    for await (const _ of this.exactly(position - this.position));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.chunks.return?.();
  }
}
