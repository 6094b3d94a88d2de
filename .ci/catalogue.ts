// Writes the manual's catalogue of methods and manifolds.
import { format } from "prettier";
import { z } from "zod";
import { INTEGRATORS, OPTIMIZERS } from "../generator/methods/catalogue.js";
import { MANIFOLDS } from "../generator/methods/manifolds/catalogue.js";
import { MOVE_OPTIONS } from "../generator/methods/manifolds/kind.js";
import { refresh } from "./fresh.js";

interface Listed {
  readonly id: string;
  readonly summary: string;
  readonly source?: string | undefined;
  readonly options?: z.ZodObject | undefined;
}

const SHARED = ["tolerance", "maxIterations", ...Object.keys(MOVE_OPTIONS.shape)];

function item({ id, summary, source, options = z.object({}) }: Listed, shared: readonly string[]): string {
  const own = Object.keys(options.shape).filter((key) => !shared.includes(key));
  const sentences = [
    summary.replaceAll("*", "\\*"),
    own.length > 0 && `Options: ${own.map((key) => `\`${key}\``).join(", ")}`,
    source && `Source: ${source}`,
  ];
  return `- **\`${id}\`**: ${sentences.filter(Boolean).join(". ")}.`;
}

function list(items: readonly Listed[], shared: readonly string[] = []): string {
  return items.map((each) => item(each, shared)).join("\n");
}

const page = `<!-- Generated from the code. Do not edit: run "npm run generate". -->

# Catalogue

Every method and manifold, with its own options and the work that it comes from. [Choosing a method](choosing.md) says
which to take.

## Integrators

The options are explained under [methods](methods.md), [geometric integration](geometric.md) and [splitting](splitting.md).

${list(INTEGRATORS)}

## Optimizers

The options, and those that they share, are explained under [optimizers](optimizers.md) and the pages that it links.

${list(OPTIMIZERS, SHARED)}

## Manifolds

Their metrics, retractions and options are under [manifolds](manifolds.md).

${list(MANIFOLDS)}
`;

refresh("docs/catalogue.md", await format(page, { parser: "markdown", printWidth: 120, proseWrap: "always" }));
