/** Native packages that have a stand-in in `worker/node/packages/`, by its name. */
export const NATIVE_STAND_INS: Record<string, string> = {
  bcrypt: "bcrypt",
  "@node-rs/bcrypt": "bcrypt",
  argon2: "argon2",
  "@node-rs/argon2": "node-rs-argon2",
};
