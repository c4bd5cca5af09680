// The options for samples and for the history of runs, which several commands have.
#pragma once

#include <string>

#include <approxgen/predict.hpp>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

/// --sampler and --ratio.
Options sampling_options();
SampleMethod read_sampler(const Arguments& arguments);
double read_ratio(const Arguments& arguments);

/// --history and --no-history.
Options history_options();
/// Empty if the history is off.
std::string read_history(const Arguments& arguments);
/// Adds the run to the history. A failure is only a warning.
void remember_run(const Arguments& arguments, const RunOptions& options, const RunResult& result);

}  // namespace approxgen::cli
