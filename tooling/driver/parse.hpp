#pragma once

#include <span>
#include <string>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

/// Reads the words that follow the command's name. Throws UsageError.
Arguments parse_arguments(const Options& options, std::span<const std::string> words);

}  // namespace approxgen::cli
