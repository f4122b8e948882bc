module.exports = {
  i18n: {
    locales: ["en", "fr", "nl-NL", "de"],
    defaultLocale: "en",
    domains: [
      { domain: "shop.example", defaultLocale: "en" },
      { domain: "laden.example", defaultLocale: "de" },
    ],
  },
  redirects: async () => [
    { source: "/old", destination: "/about", permanent: false },
    { source: "/fr/seulement", destination: "/nl-NL/about", permanent: false, locale: false },
  ],
  rewrites: async () => [{ source: "/alias", destination: "/server" }],
};
