#include "tooling/commands/catalog.hpp"

namespace approxgen::cli {

std::vector<Command> all_commands() {
  // clang-format off
  return {
      run_command(),
      evaluate_command(),
      predict_command(),
      plan_command(),
      generate_command(),
      explain_command(),
      rewrite_command(),
      list_command(),
      graph_info_command(),
      graph_convert_command(),
      graph_sample_command(),
      graph_generate_command(),
  };
  // clang-format on
}

}  // namespace approxgen::cli
