import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

const time = () => integer({ mode: "timestamp" });
const common = () => ({ id: text().primaryKey(), createdAt: time(), updatedAt: time() });

export const user = sqliteTable("user", {
  ...common(),
  name: text(),
  email: text(),
  emailVerified: integer({ mode: "boolean" }),
  image: text(),
});
export const session = sqliteTable("session", {
  ...common(),
  expiresAt: time(),
  token: text(),
  ipAddress: text(),
  userAgent: text(),
  userId: text(),
});
export const account = sqliteTable("account", {
  ...common(),
  accountId: text(),
  providerId: text(),
  userId: text(),
  password: text(),
  accessToken: text(),
  refreshToken: text(),
  idToken: text(),
  scope: text(),
  accessTokenExpiresAt: time(),
  refreshTokenExpiresAt: time(),
});
export const verification = sqliteTable("verification", {
  ...common(),
  identifier: text(),
  value: text(),
  expiresAt: time(),
});
