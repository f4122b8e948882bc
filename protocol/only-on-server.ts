/** Stands for a server function in a client component, whose file may import it and never call it. */
export const onlyOnServer = (name: string) => (): never => {
  throw new Error(`${name}() works only on the server. Call it in a server component, an action or a route handler.`);
};
