export const getStaticPaths = () => ({
  paths: [{ params: { slug: "one" } }, { params: { slug: "one" }, locale: "fr" }, "/nl-NL/posts/twee"],
  fallback: false,
});

export const getStaticProps = ({ params, locale }) => ({ props: { text: `Post ${params.slug} ${locale}` } });

export { default } from "../about";
