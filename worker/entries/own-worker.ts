// The Worker's entry in an app that has its own. Ours comes first, so that the app's sees the `.env` files.
import "./worker.ts";

export * from "./durable-objects.ts";
export * from "virtual:selvage/own-worker";
export { default } from "virtual:selvage/own-worker";
