export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Text from an app or a site must not steer the terminal. */
export const printable = (line: string): string => line.replace(/\p{Cc}/gu, "\uFFFD");
