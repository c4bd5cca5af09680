// The command line of generate, explain and rewrite.
#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <algorithm>

#include <approxgen/error.hpp>

#include "runtime/support/atomic_file.hpp"
#include "tooling/compiler/commands.hpp"

namespace approxgen::compiler {
namespace {

CLI::App& add_command(CLI::App& app, Arguments& arguments, const std::string& name,
                      const std::string& purpose, const std::string& examples) {
  CLI::App& command = *app.add_subcommand(name, purpose);
  command.footer("Compiler flags, such as -I, -D and -std, follow `--`.\n\nExamples:\n" + examples);
  ProbeOptions& probe = arguments.request.probe;
  command
      .add_option("-p,--build-dir", arguments.request.build_folder,
                  "Take flags from DIR/compile_commands.json")
      ->type_name("DIR");
  command.add_flag_callback(
      "--no-calibration", [&probe] { probe.enabled = false; }, "Run no code: use static analysis alone");
  command
      .add_option("--probe-compiler", probe.compiler, "Builds the calibration probe (default: $CXX, or c++)")
      ->type_name("CXX");
  command.add_option("--probe-seconds", probe.seconds, "The probe's limit on processor time")
      ->check(CLI::Range(1, 3600).description(""))
      ->capture_default_str();
  command.add_option("--probe-megabytes", probe.megabytes, "The probe's limit on memory")
      ->check(CLI::Range(64, 1 << 20).description(""))
      ->capture_default_str();
  command.add_flag("--json", arguments.json, "Print the sites as JSON");
  return command;
}

CLI::Option* add_function_options(CLI::App& command, Arguments& arguments) {
  command.add_option("FILE", arguments.files, "A C++ source file")
      ->required()
      ->expected(1)
      ->allow_extra_args(false);
  CLI::Option* function = command.add_option("--function", arguments.request.function,
                                             "A function or method, qualified if need be");
  command
      .add_option("--messages,--source", arguments.request.messages,
                  "The variable, member or call that holds the messages (default: inferred)")
      ->type_name("NAME");
  return function->type_name("NAME");
}

void add_output_options(CLI::App& command, Arguments& arguments, const char* kind, const char* description) {
  command.add_option("-o,--output", arguments.request.output, description)->type_name(kind)->required();
  command.add_option("--depfile", arguments.depfile, "Write a Make rule that lists the files read")
      ->type_name("FILE");
  command.add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");
}

void add_commands(CLI::App& app, Arguments& arguments) {
  CLI::App& generate = add_command(app, arguments, "generate",
                                   "Write a vertex program's variants as C++, with a JSON manifest",
                                   "  approxgen generate my_rank.cpp -o generated\n"
                                   "  approxgen generate my_rank.cpp -o generated -p build -- -DWIDTH=8");
  generate.add_option("UDF", arguments.files, "C++ files that each hold a vertex program")->required();
  add_output_options(generate, arguments, "DIR", "Receives NAME.variants.cpp and NAME.manifest.json");
  generate.add_option("--name", arguments.request.name, "The program's name (default: the file's stem)");

  CLI::App& explain = add_command(app, arguments, "explain",
                                  "Say for each site what applies, with which calibration, or why not",
                                  "  approxgen explain my_rank.cpp\n"
                                  "  approxgen explain solver.cpp --function update --json -- -Iinclude");
  add_function_options(explain, arguments);

  CLI::App& rewrite =
      add_command(app, arguments, "rewrite", "Write a file again with one function approximated in place",
                  "  approxgen rewrite f.cpp --function f --variant sample:rate=5 -o f_fast.cpp\n"
                  "  approxgen rewrite pr.cc --function PageRank --messages in_neigh \\\n"
                  "      --variant sample:rate=8,min-degree=32,exact-last=3 -o pr_fast.cc -- -std=c++11");
  add_function_options(rewrite, arguments)->required();
  rewrite.add_option("--variant", arguments.spec, "The techniques and their knobs")
      ->type_name("SPEC")
      ->required();
  add_output_options(rewrite, arguments, "OUT", "The file to write");
  rewrite.add_option("--seed", arguments.request.seed, "Of the samplers")->capture_default_str();
}

int run(int count, char** words) {
  Arguments arguments;
  char** const flags = std::find(words, words + count, std::string_view("--"));
  for (char** flag = flags; flag != words + count; ++flag) {
    if (*flag != std::string_view("--")) arguments.request.flags.emplace_back(*flag);
  }

  CLI::App app("Synthesizes approximate variants of C++ code", "approxgen");
  app.require_subcommand(1);
  add_commands(app, arguments);
  try {
    app.parse(static_cast<int>(flags - words), words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw UsageError(fmt::format("{}; see `approxgen {}--help`", error.what(),
                                 chosen.empty() ? "" : chosen.front()->get_name() + " "));
  }
  if (app.got_subcommand("generate")) return run_generate(arguments);
  return app.got_subcommand("explain") ? run_explain(arguments) : run_rewrite(arguments);
}

}  // namespace
}  // namespace approxgen::compiler

int main(int count, char** words) {
  try {
    approxgen::detail::remove_partial_files_on_signal();
    return approxgen::compiler::run(count, words);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "approxgen: error: %s\n", error.what());
    return dynamic_cast<const approxgen::UsageError*>(&error) != nullptr ? 2 : 1;
  }
}
