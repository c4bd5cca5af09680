// The one file that includes CLI11, which is slow to compile.
#include "tooling/driver/parse.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>

#include <approxgen/error.hpp>

#include "runtime/support/nearest_name.hpp"

namespace approxgen::cli {
namespace {

CLI::Option* declare(CLI::App& parser, const Option& option) {
  const std::string names = option.short_name.empty() ? option.name : option.short_name + "," + option.name;
  if (option.flag()) return parser.add_flag(names)->disable_flag_override();
  CLI::Option* declared = parser.add_option(names);
  if (!option.positional()) return declared->take_all();
  return option.repeatable ? declared->expected(1, -1)->allow_extra_args() : declared;
}

[[noreturn]] void reject_extra(const std::string& word, const Options& options) {
  if (!word.starts_with('-') || word == "-") throw UsageError("unexpected argument '" + word + "'");
  std::vector<std::string> known;
  for (const Option& option : options) {
    if (!option.positional()) known.push_back(option.name);
  }
  const std::string name = word.substr(0, word.find('='));
  throw UsageError("unknown option '" + name + "'" + detail::suggest_name(name, known));
}

void check_values(const Option& option, const std::vector<std::string>& values) {
  if (values.empty() && (option.required || (option.positional() && option.fallback.empty()))) {
    throw UsageError(option.name + " is required");
  }
  if (values.size() > 1 && !option.repeatable && !option.flag()) {
    throw UsageError(option.name + " is given more than once");
  }
  for (const std::string& value : values) {
    if (option.choices.empty() || std::ranges::count(option.choices, value) != 0) continue;
    throw UsageError(option.name + ": unknown value '" + value + "'" +
                     detail::suggest_name(value, option.choices));
  }
}

}  // namespace

Arguments parse_arguments(const Options& options, std::span<const std::string> words) {
  CLI::App parser;
  parser.set_help_flag();
  parser.allow_extras();
  std::vector<const CLI::Option*> declared;
  declared.reserve(options.size());
  for (const Option& option : options) declared.push_back(declare(parser, option));
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  for (const std::string& word : parser.remaining()) {
    if (word != "--") reject_extra(word, options);
  }
  Arguments arguments;
  for (std::size_t i = 0; i < options.size(); ++i) {
    check_values(options[i], declared[i]->results());
    arguments.entries[options[i].name] = {declared[i]->results(), options[i].fallback};
  }
  return arguments;
}

}  // namespace approxgen::cli
