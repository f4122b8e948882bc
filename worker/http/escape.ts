/** JSON that can stand inside an inline script. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replace(/<(?=!|\/?script)/gi, "\\u003c");
}

export function escapeAttribute(text: string): string {
  return text.replace(/[&"<>']/g, (character) => `&#${character.charCodeAt(0)};`);
}
