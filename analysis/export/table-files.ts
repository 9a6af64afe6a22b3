import { ByteWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import * as z from 'zod';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { type Cell, csvLine, formatCsv } from './csv.ts';
import type { Draft } from './draft.ts';

export interface TableFile {
  add(cells: readonly Cell[]): void;
  end(): void;
}

type Columns = Readonly<Record<string, z.core.$ZodType>>;

/** All that is held in memory at once. */
const GROUP_ROWS = 32_768;

export function csvFile(draft: Draft, columns: Columns): TableFile {
  draft.write(formatCsv(Object.keys(columns), []));
  return { add: (cells) => draft.write(csvLine(cells)), end: () => {} };
}

export function parquetFile(draft: Draft, columns: Columns, scenario: Scenario): TableFile {
  const columnData = Object.entries(columns).map(([name, column]) => ({
    name,
    type: parquetTypeOf(column),
    nullable: true,
    data: [] as Cell[],
  }));
  const facts = { scenario: scenario.name, synthetic: scenario.synthetic ?? false, currency: scenario.currency };
  const kvMetadata = Object.entries(facts).map(([key, value]) => ({ key, value: String(value) }));
  const bytes = new ByteWriter();
  const parquet = new ParquetWriter({ writer: bytes, schema: schemaFromColumnData({ columnData }), kvMetadata });
  const drain = (): void => {
    draft.write(bytes.getBytes());
    bytes.index = 0;
  };
  const writeGroup = (): void => {
    parquet.write({ columnData, rowGroupSize: GROUP_ROWS });
    for (const column of columnData) column.data = [];
    drain();
  };
  return {
    add(cells) {
      for (let column = 0; column < cells.length; column++) columnData[column].data.push(cells[column]);
      if (columnData[0].data.length >= GROUP_ROWS) writeGroup();
    },
    end() {
      writeGroup();
      parquet.finish();
      drain();
    },
  };
}

/** Not guessed from values, so that every run's files have one schema, even with no rows. */
function parquetTypeOf(column: z.core.$ZodType): 'INT32' | 'DOUBLE' | 'STRING' {
  if (column instanceof z.ZodOptional || column instanceof z.ZodNullable) return parquetTypeOf(column.unwrap());
  if (column instanceof z.ZodNumber) return column.format === 'safeint' ? 'INT32' : 'DOUBLE';
  return column instanceof z.ZodLiteral ? 'INT32' : 'STRING';
}
