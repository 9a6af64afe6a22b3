// What a Parquet file's types say of its times.
import type { FileMetaData, SchemaElement } from 'hyparquet';
import type { Cells } from './table.ts';

const TICKS_PER_SECOND: Readonly<Record<string, number>> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

export interface TimeTypes {
  readonly timestamps: Map<string, 'wall' | 'utc'>;
  readonly durations: Set<string>;
  /** For the columns whose decoded cells are not yet what a table gives. */
  readonly converters: Map<string, (cells: Cells) => Cells>;
}

/** Also annotates `elements` as the decoder needs them. */
export async function timeTypesOf(metadata: FileMetaData, elements: readonly SchemaElement[]): Promise<TimeTypes> {
  const types: TimeTypes = { timestamps: new Map(), durations: new Set(), converters: new Map() };
  const arrow = await arrowTypesOf(metadata);
  const convert = (name: string, cell: (value: never) => unknown): unknown =>
    types.converters.set(name, (cells) =>
      Array.from(cells, (value) => (value === null || value === undefined ? null : cell(value as never))),
    );
  for (const element of elements) {
    const { name, type, logical_type: logical, converted_type: older = '' } = element;
    const { ticksOfDuration, isLocal } = arrow.get(name) ?? {};
    const ticksOfDay = TICKS_PER_SECOND[logical?.type === 'TIME' ? logical.unit : older.replace(/^TIME_/, '')];
    if (ticksOfDay) convert(name, (ticks) => clockText(Number(ticks) / ticksOfDay));
    if (ticksOfDuration) convert(name, (ticks) => Number(ticks) / ticksOfDuration);
    if (older === 'INTERVAL') {
      Object.assign(element, { converted_type: undefined, logical_type: undefined });
      convert(name, secondsOfInterval);
    }
    if (ticksOfDuration || older === 'INTERVAL') types.durations.add(name);
    // The decoder knows these two only by their older annotation.
    if (logical?.type === 'DATE') element.converted_type = 'DATE';
    if (logical?.type === 'DECIMAL') Object.assign(element, { converted_type: 'DECIMAL', scale: logical.scale });
    if (logical?.type === 'TIMESTAMP') types.timestamps.set(name, logical.isAdjustedToUTC ? 'utc' : 'wall');
    else if (element.converted_type === 'DATE') types.timestamps.set(name, 'wall');
    else if (type === 'INT96' || older.startsWith('TIMESTAMP')) {
      // Spark and Hive move times to UTC. Impala and fastparquet write them as they are.
      const isAsWritten = isLocal ?? /impala|fastparquet/i.test(metadata.created_by ?? '');
      types.timestamps.set(name, isAsWritten ? 'wall' : 'utc');
    }
  }
  return types;
}

function clockText(seconds: number): string | null {
  return Math.abs(seconds) < 1e6 ? new Date(seconds * 1000).toISOString().slice(11, 23) : null;
}

/** Months, days and milliseconds. */
function secondsOfInterval(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return (30 * view.getUint32(0, true) + view.getUint32(4, true)) * 86_400 + view.getUint32(8, true) / 1000;
}

interface ArrowType {
  readonly ticksOfDuration?: number;
  readonly isLocal?: boolean;
}

/** Arrow's writers keep their own schema in the file, with what Parquet's types cannot say. */
async function arrowTypesOf({ key_value_metadata: pairs }: FileMetaData): Promise<Map<string, ArrowType>> {
  const schema = pairs?.find(({ key }) => key === 'ARROW:schema')?.value;
  if (!schema) return new Map();
  const { tableFromIPC, Type } = await import('@uwdata/flechette');
  try {
    const { fields } = tableFromIPC(new Uint8Array(Buffer.from(schema, 'base64'))).schema;
    return new Map(
      fields.map(({ name, type }) => [
        name,
        {
          ticksOfDuration: type.typeId === Type.Duration ? 1000 ** type.unit : undefined,
          isLocal: type.typeId === Type.Timestamp ? !type.timezone : undefined,
        },
      ]),
    );
  } catch {
    return new Map();
  }
}
