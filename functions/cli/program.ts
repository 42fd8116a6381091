import { Command, Option } from 'commander';
import { parseAddress, parseRatio, parseSeconds, parseTop } from './arguments.js';
import { implement, only, READS, WRITES } from './configurable.js';
import { EPILOGUES } from './help.js';
import { printError } from './terminal/output.js';
import { VERSION } from './version.js';

const DEFAULT_ADDRESS = '127.0.0.1:9592';

/** Each command's code is loaded only when it runs, so that --help answers at once. */
export function createProgram(): Command {
  const program = new Command('quota-monitor')
    .description('Warns before a Google Cloud quota fills.')
    .version(VERSION, '-V, --version', 'Print the version.')
    .helpOption('-h, --help', 'Print this help.')
    .helpCommand('help [command]', "Print a command's flags and examples.")
    .addHelpText('after', EPILOGUES.program)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text) => printError(text.replace(/^error: /, '')) })
    .exitOverride();

  const add = (name: keyof typeof EPILOGUES, description: string, parent = program): Command =>
    parent.command(name).description(description).addHelpText('after', EPILOGUES[name]);

  const report = add('report', 'Show the quotas in use, fullest first. Writes no metrics.')
    .addOption(
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json', 'csv'])
        .default('table'),
    )
    .option('--top <n>', 'How many to print, or all. Default: a screenful; all if piped.', parseTop)
    .option('--fail-above <ratio>', 'Exit with 3 if a quota is fuller than this.', parseRatio);
  implement(report, { ...READS, defaults: { skip_unused: true } }, async (session) =>
    (await import('./commands/report/report.js')).report(session, report.opts()),
  );

  const run = add('run', "Do the function's job once: write quotas to Cloud Monitoring.");
  implement(run, WRITES, async (session) => (await import('./commands/run.js')).runOnce(session));

  const doctor = add('doctor', 'Try what a configuration needs, and print the fix for each fault.');
  implement(doctor, WRITES, async (session) =>
    (await import('./commands/doctor/doctor.js')).doctor(session),
  );

  const serve = add('serve', 'Serve the quotas to Prometheus.')
    .addOption(
      new Option('--listen <host:port>', 'Where to listen; :9592 for every interface.')
        .argParser(parseAddress)
        .default(parseAddress(DEFAULT_ADDRESS), DEFAULT_ADDRESS),
    )
    .addOption(
      new Option('--interval <time>', 'The pause between refreshes.')
        .argParser(parseSeconds)
        .default(parseSeconds('5m'), '5m'),
    );
  implement(serve, READS, async (session) =>
    (await import('./commands/serve.js')).serve(session, serve.opts()),
  );

  const metrics = add('metrics', 'List or delete the metrics that the monitor has created.');
  const list = add('list', 'Print the metric types under the prefix.', metrics);
  implement(list, only('monitoring_project', 'metric_prefix'), async (session) =>
    (await import('./commands/metrics.js')).listMetrics(session),
  );
  const remove = add('delete', 'Delete the metrics under the prefix, with their history.', metrics);
  remove.option('-y, --yes', 'Do not ask. Needed when there is no terminal to ask at.');
  implement(remove, only('monitoring_project', 'metric_prefix', 'dry_run'), async (session) =>
    (await import('./commands/metrics.js')).deleteMetrics(session, remove.opts()),
  );

  add('demo', 'Run the function on a made-up organization. Needs no account.').action(async () => {
    process.exitCode = await (await import('./commands/demo/demo.js')).demo();
  });

  return program;
}
