export const getServerSideProps = ({ locale, defaultLocale }) => ({ props: { text: `Server ${locale} ${defaultLocale}` } });

export { default } from "./about";
