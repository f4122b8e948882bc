import { useTranslations } from "next-intl";

export default function About() {
  return <h1>{useTranslations()("about")}</h1>;
}
