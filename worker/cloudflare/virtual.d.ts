declare module "virtual:selvage/own-worker" {
  const handlers: ExportedHandler;
  export default handlers;
}
