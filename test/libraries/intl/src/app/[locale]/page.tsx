import { getTranslations, setRequestLocale } from "next-intl/server";
import { Link } from "../../i18n/routing";
import { Clicks } from "./clicks";

export default async function Home({ params }) {
  setRequestLocale((await params).locale);
  const t = await getTranslations();
  return (
    <main>
      <h1>{t("title")}</h1>
      <Clicks />
      <Link href="/about">more</Link>
      <Link href="/" locale="en">
        English
      </Link>
    </main>
  );
}
