"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";

const open = (dialog: HTMLDialogElement | null): void => dialog?.showModal();

export function Modal({ children }: { children: ReactNode }): ReactNode {
  const router = useRouter();
  return (
    <dialog ref={open} onClose={() => router.back()}>
      {children}
      <form method="dialog">
        <button className="button">Close</button>
      </form>
    </dialog>
  );
}
