#include "predictor/evaluate/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace approxgen::detail {
namespace {

template <class Setting>
Ladder ladder_of(const std::string& pattern, std::initializer_list<Setting> settings) {
  Ladder ladder;
  for (const Setting setting : settings)
    ladder.push_back(Variant::parse(fmt::format(fmt::runtime(pattern), setting)));
  return ladder;
}

// Only where every vertex broadcasts in every superstep does one sample of the rows serve throughout.
bool mostly_dense(const ProgramInfo& program, const RunResult& exact) {
  const EdgeIndex arcs = exact.graph.along(program.flow).arc_count();
  const auto dense = std::ranges::count_if(exact.supersteps, [&](const Superstep& step) {
    return step.total.messages_received == arcs && step.total.arcs_scanned == 0;
  });
  return dense >= 3 && 2 * static_cast<std::size_t>(dense) > exact.supersteps.size();
}

void add_sampling_ladders(const ProgramInfo& program, const RunResult& exact, std::vector<Ladder>& ladders) {
  const std::size_t supersteps = exact.supersteps.size();
  const auto by_rate = [&](const std::string& knobs) {
    ladders.push_back(ladder_of("sample:rate={}" + knobs, {2, 4, 8, 16, 32, 64}));
  };
  // Reading a fixed number of messages spreads the error evenly over the vertices.
  const auto by_size = [&](const std::string& knobs) {
    ladders.push_back(ladder_of("sample:rate=64,min-sample={}" + knobs, {512, 256, 128, 64, 32, 16, 8, 4}));
  };
  if (supersteps < 3) {
    ladders.push_back(ladder_of("sample:rate={},min-sample=0", {2, 4, 8, 16, 32, 64, 128, 256, 512, 1024}));
    by_size("");
    by_rate(",min-degree=32");
    return;
  }
  if (mostly_dense(program, exact)) {
    // A reused sample of one or two messages feeds its own noise round short cycles.
    const auto anchored = [&](const std::string& knobs, std::size_t anchors) {
      if (!program.facts.sample_anchors || supersteps < 3 * anchors) return;
      const std::string rest =
          fmt::format("{},anchor={},exact-last=1", knobs, (supersteps + anchors) / (anchors + 1));
      ladders.push_back(ladder_of("sample:rate=64,min-sample={}" + rest, {32, 16, 8, 6, 4, 3}));
    };
    if (program.facts.sample_anchors && supersteps >= 8) {
      // One exact superstep in the middle and one at the end, of a run that is cut shorter and shorter.
      Ladder ladder =
          stop_ladder(Variant::parse("sample:rate=64,min-sample=6,anchor=1,exact-last=1"), supersteps);
      std::erase_if(ladder, [](const Variant& variant) { return variant.stop_after < 6U; });
      for (Variant& variant : ladder) variant.anchor = *variant.stop_after / 2;
      ladders.push_back(std::move(ladder));
    }
    anchored("", 1);
    anchored("", 3);
    by_size(",sampler=compact,exact-last=1");
    by_size(",sampler=compact");
    anchored(",heavy=4,from=2", 2);
  } else {
    by_size(",sampler=compact");
    if (program.facts.sample_one_sided) by_size(",sampler=compact,from=1,repair=0");
  }
  by_rate(",exact-last=1");
  by_size("");
  if (program.facts.sample_one_sided) {
    by_rate(",repair=0");
    by_size(",repair=0");
  }
  ladders.push_back(ladder_of("sample:rate=8,min-sample=4,exact-last={}", {8, 6, 4, 3, 2}));
}

}  // namespace

std::vector<Ladder> single_technique_ladders(const ProgramInfo& program, const RunResult& exact) {
  std::vector<Ladder> ladders;
  const std::size_t supersteps = exact.supersteps.size();
  if (supersteps > 1) ladders.push_back(stop_ladder({}, supersteps));
  if (program.supports(Technique::interp)) ladders.push_back(ladder_of("interp:level={}", {1, 2, 3}));
  if (program.supports(Technique::fastmath)) ladders.push_back(ladder_of("fastmath:level={}", {1, 2, 3}));
  if (program.supports(Technique::skip) && supersteps >= 3) {
    ladders.push_back(ladder_of("skip:settled={}", {1e-5, 1e-4, 1e-3, 1e-2, 1e-1}));
    ladders.push_back(ladder_of("skip:rate={}", {2, 3, 4, 5, 6, 8}));
  }
  if (program.supports(Technique::sample)) add_sampling_ladders(program, exact, ladders);
  if (program.supports(Technique::skip) && supersteps >= 3) {
    ladders.push_back(ladder_of("skip:rate=4,max-degree={},exact-last=1", {4, 16, 64}));
  }
  if (program.supports(Technique::memo)) ladders.push_back(ladder_of("memo:bits={}", {0, 12, 8, 5}));
  return ladders;
}

Ladder stop_ladder(const Variant& base, std::size_t supersteps) {
  Ladder ladder;
  const std::size_t fewest = base.schedule.from + base.schedule.exact_last + 1;
  for (std::size_t after = supersteps - 1; supersteps > 0 && after >= fewest; after -= 1 + after / 12) {
    Variant variant = base;
    variant.techniques.push_back(Technique::stop);
    variant.stop_after = static_cast<std::uint32_t>(after);
    ladder.push_back(std::move(variant));
  }
  return ladder;
}

void lengthen(Ladder& ladder, std::size_t supersteps) {
  Ladder longer;
  if (!ladder.front().stop_after) return;
  const std::uint32_t longest = *ladder.front().stop_after;
  if (ladder.size() > 1 && ladder.back().stop_after == longest) return;
  for (std::size_t after = supersteps - 1; supersteps > 0 && after > longest; after -= 1 + after / 12) {
    longer.push_back(ladder.front());
    longer.back().stop_after = static_cast<std::uint32_t>(after);
  }
  ladder.insert(ladder.begin(), longer.begin(), longer.end());
}

Ladder combined_ladder(const Variant& base, const Ladder& extra) {
  Ladder ladder;
  for (const Variant& addition : extra) {
    const Technique technique = addition.techniques.front();
    if (addition.techniques.size() != 1 || base.uses(technique)) return {};
    Variant variant = base;
    variant.techniques.insert(std::ranges::upper_bound(variant.techniques, technique), technique);
    if (technique == Technique::sample) {
      variant.knobs.sample = addition.knobs.sample;
      variant.anchor = addition.anchor;
      variant.heavy = addition.heavy;
    }
    if (technique == Technique::memo) variant.knobs.memo = addition.knobs.memo;
    if (technique == Technique::skip) variant.skip = addition.skip;
    if (technique == Technique::interp) variant.knobs.interp = addition.knobs.interp;
    if (technique == Technique::fastmath) variant.knobs.fastmath = addition.knobs.fastmath;
    if (technique == Technique::stop) variant.stop_after = addition.stop_after;
    variant.schedule.from = std::max(base.schedule.from, addition.schedule.from);
    variant.schedule.exact_last = std::max(base.schedule.exact_last, addition.schedule.exact_last);
    variant.schedule.repair = base.schedule.repair && addition.schedule.repair;
    ladder.push_back(std::move(variant));
  }
  return ladder;
}

bool is_random(const Variant& variant) { return variant.knobs.sample.rate > 1 || variant.skip.rate > 1; }

}  // namespace approxgen::detail
