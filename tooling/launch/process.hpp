// Starting other programs, never through a shell.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace approxgen::cli {

using Words = std::vector<std::string>;

void append(Words& words, const Words& more);
/// Splits at white space. Quotes and backslashes join, as in a Makefile's CXXFLAGS; nothing is expanded.
Words split_words(std::string_view text);
/// "" if it is not set.
std::string environment(const char* name);

/// Searches PATH for a name without a slash.
std::optional<std::filesystem::path> find_executable(const std::string& name);

/// Runs a command with no input and with all its output going to `log`. Returns whether it succeeded.
bool run_process(const Words& command, const std::filesystem::path& log);
[[noreturn]] void replace_process(const Words& command);

/// Absent if the file cannot be read.
std::optional<std::string> read_whole_file(const std::filesystem::path& path);

}  // namespace approxgen::cli
