// The history file: damage, killed and concurrent writers, its size limit, and which runs it gives back.
#include "predictor/predict/history.hpp"

#include <gtest/gtest.h>

#include <future>
#include <set>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/predict.hpp>

#include "predictor/predict/history_file.hpp"
#include "tests/support/files.hpp"

namespace approxgen::predictor {
namespace {

using Lines = std::vector<std::string>;

class HistoryFile : public testing::Test {
 protected:
  Lines read() {
    Lines records;
    warnings.clear();
    const auto use = [&](std::string_view json) { return !records.emplace_back(json).empty(); };
    read_records(path, use, [&](const std::string& warning) { warnings.push_back(warning); });
    return records;
  }
  void replace_with(const std::string& text) const { folder.write("state/history.jsonl", text); }

  test::ScratchFolder folder;
  std::string path = folder.path() / "state/history.jsonl";
  Lines warnings;
};

TEST_F(HistoryFile, SurvivesAWriterKilledAtAnyByte) {
  EXPECT_EQ(read(), Lines{});
  append_record(path, "[1]");
  const std::string line = test::read_file(path);
  for (std::size_t length = 1; length + 1 < line.size(); ++length) {
    replace_with(line.substr(0, length));
    append_record(path, "[2]");
    EXPECT_EQ(read(), Lines{"[2]"});
    EXPECT_EQ(warnings, Lines{path + ":1: skipped a damaged record"});
  }
}

TEST_F(HistoryFile, SkipsARecordWithAnyByteChanged) {
  append_record(path, "[12345]");
  const std::string line = test::read_file(path);
  for (std::size_t place = 0; place + 1 < line.size(); ++place) {
    std::string damaged = line;
    damaged[place] ^= 1;
    replace_with(damaged + line);
    EXPECT_EQ(read(), Lines{"[12345]"});
    EXPECT_EQ(warnings.size(), 1U);
  }
  replace_with(R"({"approxgen_history":2,"new":1})");
  EXPECT_EQ(read(), Lines{});
  EXPECT_EQ(warnings, Lines{path + ":1: skipped a record from a later version"});
}

TEST_F(HistoryFile, LosesNoNewRecordWhileWritersRaceAndOneTrimsIt) {
  const std::string old_record = '"' + std::string(history_size_limit / 8 - 200, 'x') + '"';
  for (int i = 0; i < 8; ++i) append_record(path, old_record);
  ASSERT_LT(std::filesystem::file_size(path), history_size_limit);
  std::vector<std::future<void>> writers;
  writers.reserve(4);
  for (int writer = 0; writer < 4; ++writer) {
    writers.push_back(std::async(std::launch::async, [this, writer] {
      for (int i = 0; i < 25; ++i) append_record(path, std::to_string(100 * writer + i));
    }));
  }
  for (auto& writer : writers) writer.get();
  const Lines records = read();
  EXPECT_EQ(std::set(records.begin(), records.end()).size(), 101U);
  EXPECT_EQ(warnings, Lines{});
  EXPECT_LT(std::filesystem::file_size(path), history_size_limit * 2 / 3);
}

TEST_F(HistoryFile, LeavesOtherFilesAlone) {
  for (const char* text : {"1 2\n2 3\n", "\n1 2\n", "{\n  \"a\": 1\n}\n"}) {
    replace_with(text);
    EXPECT_THROW(append_record(path, "[1]"), Error);
    EXPECT_EQ(test::read_file(path), text);
  }
  EXPECT_THROW(append_record(folder.path(), "[1]"), Error);
}

class IdleProgram : public Program {
 public:
  const ProgramInfo& info() const override { return facts; }
  RunResult run(const Graph& graph, const RunOptions& /*options*/) const override {
    RunResult result;
    result.graph = graph;
    result.supersteps.resize(1000);
    for (Superstep& step : result.supersteps) step.seconds = 0.5;
    result.compute_seconds = 502;
    return result;
  }
  double error(const RunResult& /*exact*/, const RunResult& /*approximate*/) const override { return 0; }

  ProgramInfo facts;
};

TEST_F(HistoryFile, GivesBackOnlyRunsOfTheSameKind) {
  IdleProgram program;
  program.facts.parameters = {{"k", ParameterInfo::Kind::integer, "3", ""}};
  const Graph graph = load_graph("gen:uniform:vertices=50");
  RunOptions options;
  options.threads = 1;
  record_run(path, program, options, program.run(graph, options));
  const auto load = [&](const Graph& subject) {
    return load_history(path, program.facts, subject, options, warnings);
  };

  const PastRun past = load(graph).at(0);
  EXPECT_TRUE(past.same_graph && past.same_parameters);
  EXPECT_LE(past.profile.steps.size(), 64U);
  EXPECT_EQ(past.profile.total(feature::supersteps), 1000);
  EXPECT_EQ(past.profile.superstep_seconds(), 500);
  EXPECT_EQ(past.profile.setup_seconds, 2);
  EXPECT_FALSE(load(load_graph("gen:uniform:vertices=50,seed=2")).at(0).same_graph);
  options.parameters["k"] = "4";
  EXPECT_FALSE(load(graph).at(0).same_parameters);
  options.variant = Variant::parse("stop:after=3");
  EXPECT_TRUE(load(graph).empty());
  options.variant = {};
  program.facts.source = "edited";
  EXPECT_TRUE(load(graph).empty());
  EXPECT_EQ(warnings, Lines{});
}

}  // namespace
}  // namespace approxgen::predictor
