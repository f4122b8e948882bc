const innerOf = ({ _def: own }) => own.innerType ?? own.schema ?? own.getter?.() ?? own.options?.find((it) => it.shape);

export const shapeOf = (schema) => schema.shape ?? shapeOf(innerOf(schema));

/** The type of the values that a schema of Zod 3 accepts. Below `depth`, anything. */
function typeOf(schema, depth) {
  const own = schema._def;
  const inner = (it) => typeOf(it, depth - 1);
  const same = (it) => typeOf(it, depth);
  const union = (types) => `(${[...new Set(types)].join(" | ")})`;
  if (depth < 0) return "any";
  const types = {
    ZodString: () => "string",
    ZodNumber: () => "number",
    ZodBoolean: () => "boolean",
    ZodNull: () => "null",
    ZodLiteral: () => JSON.stringify(own.value) ?? "undefined",
    ZodEnum: () => union(own.values.map((it) => JSON.stringify(it))),
    ZodOptional: () => same(own.innerType),
    ZodDefault: () => same(own.innerType),
    ZodNullable: () => union([same(own.innerType), "null"]),
    ZodEffects: () => same(own.schema),
    ZodLazy: () => inner(own.getter()),
    ZodUnion: () => (own.options.some((it) => same(it) === "any") ? "any" : union(own.options.map(same))),
    ZodArray: () => `(${same(own.type)})[]`,
    ZodRecord: () => `Record<string, ${inner(own.valueType)} | undefined>`,
    ZodFunction: () => "((...args: any[]) => any)",
    ZodObject: () => `{${Object.entries(schema.shape).map(([key, it]) => `${JSON.stringify(key)}?: ${inner(it)}`)}}`,
  };
  return types[own.typeName]?.() ?? "any";
}

export function optionTypes(schema) {
  return `// Written by scripts/next-api/record.js. Do not edit it.\nexport interface Options ${typeOf(schema._def.getter(), 4)}`;
}
