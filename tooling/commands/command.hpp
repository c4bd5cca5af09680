// What a command declares about itself. Parsing, help, the man page and shell completion all come from it.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace approxgen {
class Program;
}

namespace approxgen::cli {

struct Option {
  /// "--output" for an option, "GRAPH" for a positional argument. Arguments are looked up by it.
  std::string name;
  /// What help calls the option's value; empty for a flag. FILE and DIR complete as paths.
  std::string value = {};
  std::string help = {};
  /// Such as "-o".
  std::string short_name = {};
  /// The value if none is given. A positional argument without one is required.
  std::string fallback = {};
  std::vector<std::string> choices = {};
  bool required = false;
  bool repeatable = false;

  bool positional() const { return !name.starts_with('-'); }
  bool flag() const { return !positional() && value.empty(); }
};

using Options = std::vector<Option>;

Options join(std::initializer_list<Options> groups);

/// A parsed command line. A value of the wrong form throws UsageError, naming the option.
class Arguments {
 public:
  struct Entry {
    std::vector<std::string> values;
    std::string fallback;
  };

  /// Whether the user gave it. False for an option that the command does not declare.
  bool has(std::string_view name) const;
  /// The value given, else the fallback, else "".
  std::string text(std::string_view name) const;
  const std::vector<std::string>& all(std::string_view name) const;
  std::uint64_t integer(std::string_view name, std::uint64_t least = 0,
                        std::uint64_t most = UINT64_MAX) const;
  /// Finite and not negative.
  double real(std::string_view name) const;
  /// "0.01" or "1%", from 0 to 1.
  double fraction(std::string_view name) const;
  /// "2", "2s", "500ms" or "3m", in seconds.
  double duration(std::string_view name) const;
  /// False for a bundled program's name, even if a file is called so.
  bool udf_is_file() const { return udf.find_first_of("./") != std::string::npos; }

  std::map<std::string, Entry, std::less<>> entries;
  /// What followed "--".
  std::vector<std::string> compiler_flags;
  /// Set for a command that takes a program.
  const Program* program = nullptr;
  /// The executable and the UDF as the user typed them, for hints. A generated program has no UDF.
  std::string executable;
  std::string udf;

 private:
  const Entry& entry(std::string_view name) const;
};

struct Example {
  /// The words after "approxgen".
  std::string line;
  std::string purpose;
};

struct Command {
  /// "run" or "graph info".
  std::string name;
  /// One line, without a full stop.
  std::string summary;
  /// Plain text, which help wraps. A blank line starts a paragraph.
  std::string description = {};
  /// `approxgen` puts a UDF argument before the others, and a generated program has the command too.
  bool takes_program = false;
  Options options = {};
  std::vector<Example> examples = {};
  /// Returns the exit status. Error becomes status 1 and UsageError 2. Null if approxgen-compiler does the
  /// work.
  int (*run)(const Arguments&) = nullptr;
  /// Optional. Throws what `run` would throw about its options, before a source file is compiled for it.
  void (*check)(const Arguments&) = nullptr;
};

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_usage = 2;

}  // namespace approxgen::cli
