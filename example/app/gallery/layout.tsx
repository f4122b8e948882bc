import type { ReactNode } from "react";

export default function GalleryLayout({ children, modal }: { children: ReactNode; modal: ReactNode }): ReactNode {
  return (
    <>
      {children}
      {modal}
    </>
  );
}
