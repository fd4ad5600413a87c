import { isUtf8 } from 'node:buffer';
import type { Dirent } from 'node:fs';
import { addTo, commonest } from '../../support/collections.js';
import { foldName, type Located, type Names } from '../locate.js';
import { entriesOnDisk, linkedNames } from './linked-names.js';
import { likeliestEncoding, readingsOf, withRemark } from './readings.js';
import { readStandIns, STAND_INS_FILE, type StandIns } from './stand-ins.js';

export interface NamedEntry {
  /** Unique in its folder. */
  name: string;
  onDisk: Dirent<Buffer>;
  /** For a name that is not UTF-8, all that its bytes may say. */
  readings?: string[];
}

interface Spellings {
  exact: Map<string, Buffer>;
  folded: Map<string, Buffer[]>;
  inOtherEncodings: Map<string, Buffer[]>;
}

/** Gives each entry of a folder a name of its own, and finds an entry again however its name is spelt. */
export class FolderNames implements Names {
  private linked: Set<string> | undefined;
  private readonly standIns = new WeakMap<Located, StandIns | undefined>();
  private readonly spellings = new WeakMap<Located, Spellings>();

  constructor(private readonly root: Buffer) {}

  /** A disk that ignores letter case would answer for `Tale.html` with its neighbour `tale.html`. */
  canAskDisk(folder: Located): boolean {
    return this.standInsOf(folder) === undefined;
  }

  list(folder: Located): NamedEntry[] {
    const standIns = this.standInsOf(folder);
    const plain: NamedEntry[] = [];
    const legacy: [bytes: Buffer, onDisk: Dirent<Buffer>][] = [];
    for (const onDisk of entriesOnDisk(folder.realPath)) {
      if (standIns && onDisk.name.toString() === STAND_INS_FILE) continue;
      const trueName = standIns?.get(onDisk.name.toString());
      const bytes = trueName === undefined ? onDisk.name : Buffer.from(trueName, 'latin1');
      if (isUtf8(bytes)) plain.push({ name: bytes.toString(), onDisk });
      else legacy.push([bytes, onDisk]);
    }
    return legacy.length === 0 ? plain : plain.concat(this.named(legacy, new Set(plain.map(({ name }) => name))));
  }

  find(folder: Located, name: string): Buffer[] {
    const { exact, folded, inOtherEncodings } = this.spellingsOf(folder);
    const found = exact.get(name);
    return found ? [found] : (folded.get(foldName(name)) ?? inOtherEncodings.get(foldName(name)) ?? []);
  }

  /** A name is read as the pages that link to it read it; failing that, as its neighbours are read. */
  private named(legacy: [Buffer, Dirent<Buffer>][], taken: Set<string>): NamedEntry[] {
    this.linked ??= linkedNames(this.root);
    const entries = legacy
      .sort(([a], [b]) => a.compare(b))
      .map(([bytes, onDisk]) => {
        const readings = readingsOf(bytes);
        const shown = [...readings].flatMap(([encoding, text]) => (this.linked?.has(foldName(text)) ? encoding : []));
        return { onDisk, readings, shown };
      });
    const usual = commonest(entries.flatMap(({ shown }) => shown)) ?? '';
    return entries.map(({ onDisk, readings, shown }) => {
      const encoding = shown[0] ?? (readings.has(usual) ? usual : likeliestEncoding(readings));
      const text = readings.get(encoding) as string;
      let name = text;
      for (let count = 2; taken.has(name); count++) name = withRemark(text, String(count));
      taken.add(name);
      return { name, onDisk, readings: [...readings.values()] };
    });
  }

  private standInsOf(folder: Located): StandIns | undefined {
    if (!this.standIns.has(folder)) this.standIns.set(folder, readStandIns(folder.realPath));
    return this.standIns.get(folder);
  }

  private spellingsOf(folder: Located): Spellings {
    const known = this.spellings.get(folder);
    if (known) return known;
    const spellings: Spellings = { exact: new Map(), folded: new Map(), inOtherEncodings: new Map() };
    for (const { name, onDisk, readings = [] } of this.list(folder)) {
      spellings.exact.set(name, onDisk.name);
      addTo(spellings.folded, foldName(name), onDisk.name);
      for (const reading of new Set(readings.map(foldName))) addTo(spellings.inOtherEncodings, reading, onDisk.name);
    }
    this.spellings.set(folder, spellings);
    return spellings;
  }
}
