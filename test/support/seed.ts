import { configureGlobal } from "fast-check";

// Every run tries the same cases, unless SEED asks for others.
configureGlobal({ seed: Number(process.env.SEED ?? 1) });
