export const getStaticProps = ({ locale, locales }) => ({ props: { text: `About ${locale} of ${locales.length}` } });

export default function About({ text }) {
  return <h1 id="title">{text}</h1>;
}
