// Builds elixir-analyzer.vsix: `npm run package -- [--server BINARY [--target PLATFORM]]`.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { chmodSync, copyFileSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";

import { grammars } from "./grammars/index.mjs";

const here = import.meta.dirname;
const dist = join(here, "dist");

/**
 * @param {string} binary
 * @param {string} target A platform as VS Code names it, such as `linux-x64`.
 */
function addServer(binary, target) {
  // npm runs a script in the package's folder, and a relative path is meant from the user's.
  const source = resolve(process.env.INIT_CWD ?? ".", binary);
  if (!statSync(source, { throwIfNoEntry: false })?.isFile()) throw new Error(`there is no file ${source}`);
  const copy = join(dist, target.startsWith("win32") ? "elixir-analyzer.exe" : "elixir-analyzer");
  copyFileSync(source, copy);
  chmodSync(copy, 0o755);
}

async function main() {
  const { values } = parseArgs({ options: { server: { type: "string" }, target: { type: "string" } } });
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  let { target } = values;
  if (values.server !== undefined) {
    target ??= `${process.platform}-${process.arch}`;
    addServer(values.server, target);
  }
  for (const grammar of grammars)
    writeFileSync(join(dist, `${grammar.scopeName}.json`), JSON.stringify(grammar));
  await build({
    entryPoints: [join(here, "src/extension.ts")],
    outfile: join(dist, "extension.js"),
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  await createVSIX({
    cwd: here,
    packagePath: join(here, "elixir-analyzer.vsix"),
    target,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
}

await main().catch((error) => {
  console.error(`Cannot build the package: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
});
