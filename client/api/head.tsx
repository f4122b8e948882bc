"use client";
export { default } from "../pages/head.tsx";
