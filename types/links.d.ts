type Tail = `${"?" | "#"}${string}`;
type PathOf<Href> = Href extends `${infer Path}#${string}`
  ? PathOf<Path>
  : Href extends `${infer Path}?${string}`
    ? Path
    : Href;
type Split<Path> = Path extends `/${infer First}/${infer Rest}`
  ? [First, ...Split<`/${Rest}`>]
  : Path extends `/${infer Last}`
    ? Last extends ""
      ? []
      : [Last]
    : [never];

type Fits<Segments, Pattern> = Pattern extends [infer Name, ...infer Names]
  ? Name extends `[[...${string}`
    ? true
    : Segments extends [infer Value, ...infer Values]
      ? Name extends `[...${string}`
        ? true
        : Name extends `[${string}` | Value
          ? Fits<Values, Names>
          : false
      : false
  : Segments extends []
    ? true
    : false;

type Pattern = keyof SelvageLinks;
type Fixed = Exclude<Pattern, `${string}[${string}`>;
type Matching<Href, Each = Pattern> = Href extends `/${string}`
  ? Each extends string
    ? Fits<Split<PathOf<Href>>, Split<Each>> extends true
      ? Href
      : never
    : never
  : never;

/** With `typedRoutes`, `Href` if it leads somewhere, and any URL without params. Otherwise any string. */
export type Route<Href = string> = [Pattern] extends [never]
  ? string & {}
  : Fixed | `${Fixed}${Tail}` | Tail | `${string}:${string}` | Matching<Href>;
