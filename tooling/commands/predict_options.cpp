#include "tooling/commands/predict_options.hpp"

#include <approxgen/error.hpp>

#include "tooling/commands/console.hpp"

namespace approxgen::cli {

Options sampling_options() {
  return {
      {.name = "--sampler",
       .value = "NAME",
       .help = "brj (biased random jump), rj (random jump), mhrw (Metropolis-Hastings) or rw (random walk)",
       .fallback = "brj"},
      {.name = "--ratio", .value = "SHARE", .help = "The sample's share of the vertices", .fallback = "10%"},
  };
}

SampleMethod read_sampler(const Arguments& arguments) {
  return parse_sample_method(arguments.text("--sampler"));
}

double read_ratio(const Arguments& arguments) {
  const double ratio = arguments.fraction("--ratio");
  if (ratio == 0) throw UsageError("--ratio: a sample cannot be empty");
  return ratio;
}

Options history_options() {
  return {
      {"--history", "FILE",
       "The record of runs that predictions learn from (default: APPROXGEN_HISTORY, or "
       "~/.local/state/approxgen/history.jsonl)"},
      {"--no-history", "", "Neither read nor write that record, as with APPROXGEN_HISTORY=off"},
  };
}

std::string read_history(const Arguments& arguments) {
  if (!arguments.has("--history")) return arguments.has("--no-history") ? "" : default_history();
  if (arguments.has("--no-history")) throw UsageError("give only one of --history and --no-history");
  if (arguments.text("--history").empty()) throw UsageError("--history: the file name is empty");
  return arguments.text("--history");
}

void remember_run(const Arguments& arguments, const RunOptions& options, const RunResult& result) {
  try {
    record_run(read_history(arguments), *arguments.program, options, result);
  } catch (const std::exception& error) {
    warn(std::string("the run was not recorded: ") + error.what() + " (--no-history turns recording off)");
  }
}

}  // namespace approxgen::cli
