declare module "virtual:vite-rsc/client-references" {
  const inEntry: Record<string, object | undefined>;
  export default inEntry;
}
