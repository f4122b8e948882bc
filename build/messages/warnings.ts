/** Prints each warning once. */
export function createWarn(): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) console.warn(`Warning: ${message}`);
    said.add(message);
  };
}
