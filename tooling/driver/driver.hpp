// What the two main functions call. Each returns the exit status, and throws nothing.
#pragma once

#include <span>

namespace approxgen::cli {

/// The first word with which `approxgen` starts a program that it has built from a source file. The rest are
/// the words that `approxgen` itself was given.
inline constexpr const char* launch_marker = "--launched-by-approxgen";

int run_tool(std::span<char* const> argv);
int run_generated_program(std::span<char* const> argv);

}  // namespace approxgen::cli
