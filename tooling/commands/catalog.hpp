// The commands of `approxgen`.
#pragma once

#include <vector>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

Command run_command();
Command evaluate_command();
Command generate_command();
Command explain_command();
Command rewrite_command();
Command list_command();

// The `graph` commands.
Command graph_info_command();
Command graph_convert_command();
Command graph_generate_command();

// Prediction.
Command predict_command();
Command plan_command();
Command graph_sample_command();

/// In the order that help lists them.
std::vector<Command> all_commands();

}  // namespace approxgen::cli
