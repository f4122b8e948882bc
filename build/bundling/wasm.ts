/** A string that holds a Wasm module in base64, with or without the head of a data URL. */
export const EMBEDDED_WASM = /["'`,](AGFzbQ[A-Za-z\d+/]{16,}={0,2})["'`]/g;
