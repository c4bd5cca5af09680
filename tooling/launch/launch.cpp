#include "tooling/launch/launch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <approxgen/error.hpp>

#include "tooling/commands/console.hpp"
#include "tooling/launch/cache.hpp"
#include "tooling/launch/toolchain.hpp"

namespace approxgen::cli {
namespace {

namespace fs = std::filesystem;

bool has_extension(const std::string& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::any_of(extensions,
                             [&](std::string_view extension) { return path.ends_with(extension); });
}

struct UserFlags {
  Words compile;
  Words link;
  /// The object files and libraries among the link flags.
  Words linked_files;
};

UserFlags sort_flags(const Words& given) {
  Words flags = split_words(environment("CXXFLAGS"));
  append(flags, given);
  UserFlags sorted;
  bool is_link_value = false;
  for (const std::string& flag : flags) {
    const bool names_file = !flag.starts_with('-');
    if (names_file && has_extension(flag, {".cpp", ".cc", ".cxx"})) {
      throw UsageError(
          fmt::format("{}: only one source file is built; pass the others as object files", flag));
    }
    const bool linked_file = names_file && has_extension(flag, {".o", ".a", ".so"});
    if (linked_file) sorted.linked_files.push_back(flag);
    const bool for_linker = is_link_value || linked_file || flag.starts_with("-l") ||
                            flag.starts_with("-L") || flag.starts_with("-Wl,");
    (for_linker ? sorted.link : sorted.compile).push_back(flag);
    is_link_value = flag == "-l" || flag == "-L";
  }
  append(sorted.link, split_words(environment("LDFLAGS")));
  return sorted;
}

/// Generates, compiles and links one source file.
class Recipe {
 public:
  explicit Recipe(const SourceBuild& source)
      : source_(source),
        toolchain_(Toolchain::of_this_executable()),
        compiler_(toolchain_.compiler_command()),
        flags_(sort_flags(source.flags)) {}

  /// All that decides the program, but for the content of the files that it is built from.
  Words key() const {
    Words key{fs::absolute(source_.file).lexically_normal().string(), source_.calibrate ? "calibrated" : "",
              file_identity(toolchain_.generator)};
    for (const std::string& word : compiler_)
      key.push_back(file_identity(find_executable(word).value_or(word)));
    for (const std::string& library : toolchain_.libraries) key.push_back(file_identity(library));
    // Flags and search paths may be relative to the working directory.
    Words settings = flags_.compile;
    append(settings, flags_.link);
    for (const char* name : {"CPATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"}) {
      if (!environment(name).empty()) settings.push_back(fmt::format("{}={}", name, environment(name)));
    }
    if (!settings.empty()) settings.push_back(fs::current_path().string());
    for (const Words& part :
         {settings, toolchain_.include_flags, toolchain_.compile_flags, toolchain_.link_flags}) {
      append(key, part);
    }
    return key;
  }

  void build(CacheEntry& entry) const {
    note(fmt::format("Building {}; the result is cached.", source_.file.string()));
    const fs::path work = entry.begin_build();
    run_step("generating variants", generate_command(work), work);
    run_step("compiling the variants", compile_command(work), work);
    run_step("linking", link_command(work), work);
    Words inputs = flags_.linked_files;
    inputs.push_back(source_.file.string());
    for (const char* depfile : {"generate.d", "compile.d"}) {
      append(inputs, read_depfile(read_whole_file(work / depfile).value_or("")));
    }
    entry.finish_build(work / "program", inputs);
    fs::remove_all(work);
  }

 private:
  void run_step(const std::string& step, const Words& command, const fs::path& work) const {
    const Progress progress(step);
    const bool succeeded = run_process(command, work / "log");
    std::string output = read_whole_file(work / "log").value_or("");
    if (output.ends_with('\n')) output.pop_back();
    if (!output.empty()) note(output);
    if (!succeeded) throw Error(fmt::format("{}: {} failed", source_.file.string(), step));
  }

  Words generate_command(const fs::path& work) const {
    Words command{toolchain_.generator, "generate",         source_.file, "-o", work,
                  "--depfile",          work / "generate.d"};
    if (!source_.calibrate) command.emplace_back("--no-calibration");
    if (environment("CXX").empty()) append(command, {"--probe-compiler", compiler_.front()});
    append(command, {"--quiet", "--"});
    append(command, toolchain_.compile_flags);
    append(command, toolchain_.include_flags);
    append(command, flags_.compile);
    return command;
  }

  Words compiler_with_flags() const {
    Words command = compiler_;
    for (const Words& part : {toolchain_.compile_flags, toolchain_.include_flags, flags_.compile}) {
      append(command, part);
    }
    return command;
  }

  Words compile_command(const fs::path& work) const {
    Words command = compiler_with_flags();
    append(command, {"-MD", "-MF", work / "compile.d", "-o", work / "variants.o", "-c",
                     work / (source_.file.stem().string() + ".variants.cpp")});
    return command;
  }

  Words link_command(const fs::path& work) const {
    Words command = compiler_with_flags();
    append(command, {"-w", "-o", work / "program", work / "variants.o"});
    for (const Words& part : {flags_.link, toolchain_.libraries, toolchain_.link_flags})
      append(command, part);
    return command;
  }

  SourceBuild source_;
  Toolchain toolchain_;
  Words compiler_;
  UserFlags flags_;
};

}  // namespace

bool has_source_extension(const std::string& path) {
  return has_extension(path, {".cpp", ".cc", ".cxx", ".c++", ".C", ".hpp", ".hh", ".h"});
}

void launch_compiler(Words words) {
  const Toolchain toolchain = Toolchain::of_this_executable();
  if (std::ranges::count(words, "--") == 0) words.emplace_back("--");
  append(words, toolchain.include_flags);
  words.insert(words.begin(), toolchain.generator);
  replace_process(words);
}

void launch_source(const SourceBuild& source, const Words& words) {
  std::error_code error;
  if (!fs::is_regular_file(source.file, error)) {
    throw Error(
        fmt::format("{}: cannot read: {}", source.file.string(), error ? error.message() : "not a file"));
  }
  if (!has_source_extension(source.file.string())) {
    throw UsageError(
        fmt::format("{}: not a C++ source file; the UDF comes before the graph", source.file.string()));
  }
  const Recipe recipe(source);
  const fs::path cache = default_cache_folder();
  CacheEntry entry(cache, recipe.key());
  if (!entry.current()) {
    recipe.build(entry);
    prune_cache(cache);
  }
  Words command{entry.program()};
  append(command, words);
  replace_process(command);
}

}  // namespace approxgen::cli
