import { closeSync, existsSync, openSync, readSync, statfsSync, statSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import type { Program } from './programs.js';

const MB = 1024 * 1024;
/** Older MariaDB rounds the buffer pool up to a multiple of this. */
const POOL_STEP_MB = 128;
/** Twice the usual: story text then takes half as many writes and log records. */
const NEW_PAGE_BYTES = 32 * 1024;
const USUAL_PAGE_BYTES = 16 * 1024;
const TABLESPACE_FLAGS_AT = 54;
const FULL_CRC32_LAYOUT = 0x10;

export interface Machine {
  memoryBytes: number;
  freeDiskBytes: number;
}

const within = (least: number, most: number, value: number): number =>
  Math.min(most, Math.max(least, Math.floor(value)));

/**
 * In megabytes. The pool is for the ledger and the indexes: text is written once and not read back, and holding more
 * of it only costs page faults. The redo log takes its whole size on disk from the start.
 */
export function sizesFor({ memoryBytes, freeDiskBytes }: Machine): { pool: number; redoLog: number } {
  return {
    pool: POOL_STEP_MB * within(1, 16, memoryBytes / 64 / MB / POOL_STEP_MB),
    redoLog: within(48, 512, freeDiskBytes / 20 / MB),
  };
}

function thisMachine(datadir: string): Machine {
  const { bavail, bsize } = statfsSync(datadir);
  return {
    memoryBytes: Math.min(totalmem(), process.constrainedMemory() || totalmem()),
    freeDiskBytes: bavail * bsize,
  };
}

/** The server must be told the page size that its files were made with, which the first page states as a shift. */
export function pageBytesOf(datadir: string): number {
  const tablespace = join(datadir, 'ibdata1');
  if (!existsSync(tablespace)) return NEW_PAGE_BYTES;
  const [file, bytes] = [openSync(tablespace, 'r'), Buffer.alloc(4)];
  try {
    readSync(file, bytes, 0, bytes.length, TABLESPACE_FLAGS_AT);
  } finally {
    closeSync(file);
  }
  const flags = bytes.readUInt32BE();
  const shift = (flags & FULL_CRC32_LAYOUT ? flags : flags >>> 6) & 0xf;
  return shift === 0 ? USUAL_PAGE_BYTES : 512 << shift;
}

/** Nothing here gives up durability: commits are flushed and pages double-written, as on a stock server. */
export function mariadbOptions(program: Program, datadir: string): string[] {
  const { pool, redoLog } = sizesFor(thisMachine(datadir));
  const log = join(datadir, 'ib_logfile0');
  // A log of another size would be rebuilt at every start.
  const logBytes = existsSync(log) ? statSync(log).size : redoLog * MB;
  return [
    '--no-defaults',
    ...(program.basedir ? [`--basedir=${program.basedir}`] : []),
    ...(process.getuid?.() === 0 ? ['--user=root'] : []),
    `--datadir=${datadir}`,
    // A starting server deletes the temporary tables that it finds, which in /tmp may be another server's.
    `--tmpdir=${datadir}`,
    // With no accounts there are no system tables to install, or to upgrade when MariaDB is.
    '--skip-grant-tables',
    '--skip-networking',
    '--innodb-stats-persistent=0',
    `--innodb-page-size=${pageBytesOf(datadir)}`,
    `--innodb-buffer-pool-size=${pool}M`,
    '--innodb-buffer-pool-load-at-startup=0',
    '--innodb-buffer-pool-dump-at-shutdown=0',
    `--innodb-log-file-size=${logBytes}`,
    '--innodb-log-buffer-size=32M',
    // A file for each table is made, grown and flushed by itself, with several times as many syncs in all.
    '--innodb-file-per-table=0',
    // Pages are written while the load goes on, so that no commit, shutdown or recovery waits for many of them.
    '--innodb-max-dirty-pages-pct-lwm=10',
    '--innodb-io-capacity=10000',
    '--innodb-io-capacity-max=20000',
    '--innodb-flush-neighbors=0',
    // Caches of engines that hold no table here, which take time to set up.
    '--aria-pagecache-buffer-size=32M',
    '--key-buffer-size=1M',
    '--max-allowed-packet=512M',
    '--max-connections=1000',
  ];
}

/** Otherwise glibc gives each statement's memory back to the kernel, and the next one faults its pages in again. */
export const MARIADB_ENVIRONMENT = { MALLOC_MMAP_THRESHOLD_: String(16 * MB), MALLOC_TRIM_THRESHOLD_: String(64 * MB) };
