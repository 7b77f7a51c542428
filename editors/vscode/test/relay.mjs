#!/usr/bin/env node
// Stands in for the server's binary, and holds each of its answers back for as many milliseconds
// as the file RELAY_DELAY_FILE says.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const server = spawn(process.env.ELIXIR_ANALYZER ?? "elixir-analyzer", process.argv.slice(2), {
  stdio: ["inherit", "pipe", "inherit"],
});
server.on("exit", (status) => (process.exitCode = status ?? 1));
for await (const chunk of server.stdout) {
  await setTimeout(Number(readFileSync(process.env.RELAY_DELAY_FILE ?? "", "utf8")));
  process.stdout.write(chunk);
}
