// The commands of one executable, as its user sees them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

struct Interface {
  std::string executable;
  std::string summary;
  std::vector<Command> commands;
  std::vector<Example> examples;

  /// The command whose name the words start with, or null.
  const Command* find(std::span<const std::string> words) const;
  /// The words that can follow `prefix`, which is "" or a group such as "graph".
  std::vector<std::string> next_words(std::string_view prefix) const;
};

/// `approxgen` itself.
Interface tool_interface();
/// A program built by the CMake helpers: the commands that take a program, without the UDF argument.
Interface program_interface(const std::string& executable);

/// Prints the reference to tool_interface().
Command manual_command();

std::size_t word_count(const Command& command);
std::vector<std::string> program_names();
std::string_view version();

}  // namespace approxgen::cli
