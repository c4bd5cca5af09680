// The samplers, the regression behind calibration, and generated code under the real engine.
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include <approxgen/approx/sample.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/program.hpp>

#include "rewriters/calibration/regression.hpp"

namespace approxgen {
namespace {

using approx::Sampler;
using testing::ElementsAre;
using testing::Optional;

std::vector<int> sampled_positions(int count, approx::SampleKnobs knobs, std::uint64_t key,
                                   double* weight = nullptr) {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  approx::Sample sample(knobs, key);
  std::vector<int> read;
  for (const int position : sample.over(all)) read.push_back(position);
  if (weight != nullptr) *weight = sample.weight();
  return read;
}

TEST(Samplers, StrideStartsAtTheFirstAndWeighsByTheCountRead) {
  double weight = 0;
  EXPECT_THAT(sampled_positions(11, {.rate = 5, .sampler = Sampler::stride}, 7, &weight),
              ElementsAre(0, 5, 10));
  EXPECT_DOUBLE_EQ(weight, 11.0 / 3);
}

TEST(Samplers, EveryMessageCountsOnceOnAverageEvenInAShortList) {
  constexpr int draws = 20000;
  for (const Sampler sampler : {Sampler::offset, Sampler::mask}) {
    for (const int count : {3, 7}) {
      std::vector<double> share(count);
      for (int key = 0; key < draws; ++key) {
        double weight = 0;
        for (const int position : sampled_positions(count, {.rate = 5, .sampler = sampler}, key, &weight))
          share[position] += weight / draws;
      }
      EXPECT_THAT(share, testing::Each(testing::DoubleNear(1, 0.06))) << count << " messages";
    }
  }
}

TEST(Samplers, MaskReadsNearTheRateAskedFor) {
  for (const std::uint32_t rate : {2, 3, 5, 8, 100}) {
    const auto read =
        static_cast<double>(sampled_positions(100000, {.rate = rate, .sampler = Sampler::mask}, 1).size());
    EXPECT_NEAR(read * rate / 100000, 1, 0.12) << rate;
  }
}

TEST(Samplers, KeepToTheThresholdAndTheLeastSample) {
  for (const Sampler sampler : {Sampler::stride, Sampler::offset, Sampler::mask}) {
    EXPECT_EQ(sampled_positions(29, {.rate = 5, .min_degree = 30, .sampler = sampler}, 1).size(), 29U);
    EXPECT_LT(sampled_positions(30, {.rate = 5, .min_degree = 30, .sampler = sampler}, 1).size(), 20U);
    for (int key = 0; key < 50; ++key) {
      EXPECT_GE(sampled_positions(70, {.rate = 50, .min_sample = 8, .sampler = sampler}, key).size(), 8U);
    }
  }
}

TEST(Samplers, ACursorOfUnknownLengthCountsEqualMessagesExactly) {
  for (int count = 0; count < 40; ++count) {
    approx::Sample sample({.rate = 5, .min_degree = 4}, count);
    int total = 1000;
    auto sums = approx::track(total);
    for (int message = 0; message < count; ++message) total += sample.take(sums) ? 3 : 0;
    sums.scale(sample.weight(), sample.key());
    EXPECT_EQ(total, 1000 + 3 * count);
  }
}

std::optional<int> fitted_power(double (*full_from)(double weight, double sampled)) {
  std::vector<std::vector<double>> rows;
  for (int size = 1; size <= 10; ++size) {
    for (const double weight : {2, 3, 5}) rows.push_back({weight, full_from(weight, size), 1.0 * size});
  }
  return compiler::regress("x", rows)->power;
}

TEST(Regression, FindsAWholePowerOnlyWhereOneFits) {
  EXPECT_EQ(fitted_power([](double, double sampled) { return sampled; }), 0);
  EXPECT_EQ(fitted_power([](double weight, double sampled) { return weight * sampled; }), 1);
  EXPECT_EQ(fitted_power([](double weight, double sampled) { return weight * weight * sampled; }), 2);
  EXPECT_EQ(fitted_power([](double weight, double sampled) { return weight * (sampled - 0.9) + 0.9; }),
            std::nullopt);
  EXPECT_FALSE(compiler::regress("x", {{2, 2, 1}}));
}

TEST(Regression, ScalesEachPathExactlyOnce) {
  // c = a + b
  EXPECT_THAT(compiler::cover_paths({{1, {2}}, {1, {2}}, {1, {}}}, {0, 1}), Optional(ElementsAre(0, 1)));
  EXPECT_THAT(compiler::cover_paths({{1, {2}}, {std::nullopt, {2}}, {1, {}}}, {0, 1}),
              Optional(ElementsAre(2)));
  EXPECT_EQ(compiler::cover_paths({{1, {2}}, {std::nullopt, {2}}, {std::nullopt, {}}}, {0, 1}), std::nullopt);
}

class InboxCases : public testing::Test {
 protected:
  /// Of each of the program's numbers, over all vertices.
  std::vector<double> totals(const std::string& spec, std::uint64_t seed = 1) const {
    RunOptions options;
    options.variant = Variant::parse(spec);
    options.seed = seed;
    options.threads = 1;
    const RunResult result = program.run(graph, options);
    std::vector<double> sums;
    for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      std::vector<double> numbers;
      result.values->append_numbers(vertex, numbers);
      sums.resize(numbers.size());
      for (std::size_t i = 0; i < numbers.size(); ++i) sums[i] += numbers[i];
    }
    return sums;
  }

  const Program& program = find_program("inbox");
  const Graph graph = load_graph("gen:social:vertices=200,degree=30");
};

TEST_F(InboxCases, CarryTheirCommentsAndFacts) {
  const ProgramInfo& info = program.info();
  EXPECT_EQ(info.description, "Reads its inbox in \"every\" way.");
  ASSERT_EQ(info.parameters.size(), 1U);
  EXPECT_EQ(info.parameters[0].description, "Multiplies \"each\" term.");
  EXPECT_THAT(info.source, testing::StartsWith("// A vertex program"));
  EXPECT_THAT(info.generated_source, testing::HasSubstr("reduce_inbox<0>"));
  EXPECT_TRUE(info.facts.sample_anchors && info.facts.splits && info.facts.sample_one_sided &&
              info.facts.reads_weights);
}

TEST_F(InboxCases, AreExactWithKnobsOff) { EXPECT_EQ(totals("sample:rate=1"), totals("exact")); }

TEST_F(InboxCases, AreSampledAndUnbiased) {
  constexpr int seeds = 12;
  const std::vector<double> exact = totals("exact");
  ASSERT_EQ(exact.size(), 12U);
  std::vector<double> mean(exact.size());
  for (int seed = 1; seed <= seeds; ++seed) {
    const std::vector<double> drawn = totals("sample:rate=4,min-degree=0,sampler=offset,repair=0", seed);
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += drawn[i] / seeds;
  }
  for (std::size_t i = 0; i < mean.size(); ++i) {
    EXPECT_GT(std::abs(mean[i] / exact[i] - 1), 1e-9) << "number " << i;
    EXPECT_NEAR(mean[i] / exact[i], 1, 0.025) << "number " << i;
  }
}

}  // namespace
}  // namespace approxgen
