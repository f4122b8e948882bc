"use client";

// The components that segments refer to. One module makes one row in each payload's table of imports.
export { ClientPage } from "./client-page.tsx";
export { Outlet, type OutletProps, TemplateContent } from "./outlet.tsx";
export { StatusPage } from "./status-page.tsx";
