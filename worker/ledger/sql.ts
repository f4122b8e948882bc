/** Runs one SQLite statement, and gives its rows. */
export type Sql = <Row = never>(statement: string, ...values: (string | number | null | Uint8Array)[]) => Row[];
