const WINDOW_MS = 10_000;

export interface Pace {
  bytesPerSecond: number;
  /** Null while nothing is moving. */
  secondsLeft: number | null;
}

/** Speed and time left, over the last few seconds of readings. */
export class PaceMeter {
  private readings: { at: number; done: number }[] = [];

  measure({ done, total }: { done: number; total: number }, at = Date.now()): Pace {
    const recent = this.readings.filter(
      (reading, index) => (at - reading.at <= WINDOW_MS || index === this.readings.length - 1) && reading.done <= done,
    );
    this.readings = [...recent, { at, done }];
    const [oldest = { at, done }] = recent;
    const bytesPerSecond = at > oldest.at ? ((done - oldest.done) * 1000) / (at - oldest.at) : 0;
    return { bytesPerSecond, secondsLeft: bytesPerSecond > 0 ? Math.ceil((total - done) / bytesPerSecond) : null };
  }
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
