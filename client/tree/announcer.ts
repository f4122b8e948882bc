let region: HTMLElement | undefined;
let lastName: string | undefined;

/** Tells screen readers the name of the page when it has changed. They read the first page by themselves. */
export function announcePage(): void {
  const name = document.title || (document.querySelector("h1")?.textContent ?? "");
  if (!region?.isConnected) {
    // A shadow root keeps the region out of the app's styles and selectors.
    const host = document.body.appendChild(document.createElement("next-route-announcer"));
    host.style.position = "absolute";
    region = host.attachShadow({ mode: "open" }).appendChild(document.createElement("div"));
    Object.assign(region, { id: "__next-route-announcer__", ariaLive: "assertive", role: "alert" });
    region.style.cssText = "position:absolute;width:1px;height:1px;margin:-1px;overflow:hidden;clip-path:inset(50%)";
  }
  if (lastName !== undefined && name !== lastName) region.textContent = name;
  lastName = name;
}

/** The name of the page that is being left is no news. */
export const clearAnnouncement = (): void => region?.replaceChildren();
