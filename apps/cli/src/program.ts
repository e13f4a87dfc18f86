import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { apply } from "./definitions/apply.js";
import { convert } from "./definitions/convert.js";
import type { Definition } from "./definitions/definition.js";
import { demo } from "./definitions/demo.js";
import { estimate } from "./definitions/estimate.js";
import { evaluate } from "./definitions/evaluate.js";
import { recipes } from "./definitions/recipes.js";
import { separate } from "./definitions/separate.js";
import { studio } from "./definitions/studio.js";
import { train } from "./definitions/train.js";
import { transform } from "./definitions/transform.js";
import { validate } from "./definitions/validate.js";
import { printable, silence } from "./terminal.js";

/** The `fasst` command, which throws where commander would exit. */
export function createProgram(): Command {
  const program = new Command("fasst")
    .description("Audio source separation that needs no training data.")
    .version(manifest.version, "-V, --version", "print the version")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "Show the options of a command, with examples")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (message, write) => write(printable(message)) })
    .showHelpAfterError("Run fasst --help to see the commands.")
    .addHelpText(
      "after",
      formatExamples("fasst", {
        demo: "try it without any file",
        "separate interview.m4a --sources 2 --denoise": "a clean stem for each of two talkers",
        "separate take/ --recipe bleed": "each microphone's track without the others",
        "separate song.mp3": "drums, bass, melody and other",
        "studio song.mp3": "point at what you hear, in the browser",
        "separate --help": "every option",
      }),
    )
    .exitOverride();
  const models = [transform, estimate, apply, validate, convert];
  for (const define of [separate, studio, ...models, train, evaluate, recipes, demo]) {
    addCommand(program, define());
  }
  return program;
}

function addCommand(program: Command, definition: Definition): void {
  const { name, summary, details, argument, options, examples, load } = definition;
  const command = program
    .command(name)
    .summary(summary)
    .description(details ? `${summary}. ${details}` : `${summary}.`)
    .showHelpAfterError(`Run fasst ${name} --help to see its options.`)
    .addHelpText("after", formatExamples(`fasst ${name}`, examples))
    .on("option:quiet", silence)
    .action(async (...parameters: unknown[]) => (await load()).run(...(parameters as never[])));
  if (argument) command.addArgument(argument);
  for (const [heading, group] of Object.entries(options)) {
    for (const member of group) command.addOption(member.helpGroup(`${heading}:`));
  }
}

function formatExamples(prefix: string, examples: Definition["examples"]): string {
  const lines = Object.entries(examples).flatMap(([line, purpose]) => [
    ...(purpose ? [`  # ${purpose}`] : []),
    `  ${prefix} ${line}`.trimEnd(),
  ]);
  return ["", "Examples:", ...lines].join("\n");
}
