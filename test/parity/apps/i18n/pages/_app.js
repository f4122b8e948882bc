import Link from "next/link";
import { useEffect } from "react";

export default function App({ Component, pageProps, router }) {
  useEffect(() => {
    document.documentElement.dataset.hydrated = "true";
  }, []);

  return (
    <>
      <p id="router">{[router.locale, router.defaultLocale, router.pathname].join(" ")}</p>
      <Link href="/about">About</Link>
      <Link href="/posts/one">Post</Link>
      <Link href="/server" locale="nl-NL">
        Dutch
      </Link>
      <Link href="/fr/about" locale={false}>
        Spelled
      </Link>
      <Link href="/members/area">Members</Link>
      <Link href="/?photo=7" as="/photos/7">
        Masked
      </Link>
      <button onClick={() => router.push({ pathname: router.pathname, query: router.query }, router.asPath, { locale: "fr" })}>
        French
      </button>
      <Component {...pageProps} />
    </>
  );
}
