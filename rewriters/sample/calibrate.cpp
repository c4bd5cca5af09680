// The probe runs the code on all messages and on samples, unscaled, and regression finds what power of n/m
// makes up the difference.
#include "rewriters/sample/calibrate.hpp"

#include "rewriters/analysis/dependencies.hpp"
#include "rewriters/calibration/regression.hpp"
#include "rewriters/sample/code.hpp"

namespace approxgen::compiler {
namespace {

/// Why running the site would tell nothing, if so.
std::string reason_not_to_run(const Site& site) {
  if (!site.reduction.any(&Accumulator::scaled)) return "nothing is summed, so there is no factor to fit";
  if (site.vouched) return "a hint vouches for the loop";
  const auto has_terms = [](const Accumulator& sum) { return !sum.terms.empty(); };
  if (llvm::any_of(site.reduction.accumulators, has_terms)) return "the extent of a sum is not known";
  const auto draws = [](const Access& access) { return access.kind == Access::Kind::draw; };
  return llvm::any_of(site.loop.trace.accesses, draws) ? "the loop draws random numbers" : "";
}

/// The variable that a sum is part of, or that receives an algorithm's result.
const clang::ValueDecl* variable_of(const Site& site, const Accumulator& sum) {
  if (sum.place.root == Place::Root::self && !sum.place.steps.empty())
    return dyn_cast_or_null<clang::ValueDecl>(sum.place.steps[0].member);
  if (sum.place.root != Place::Root::result) return sum.place.variable;
  const auto* declared =
      dyn_cast<clang::DeclStmt>(site.loop.routine->user(cast<clang::Expr>(site.loop.node)));
  return declared != nullptr && declared->isSingleDecl()
             ? dyn_cast<clang::ValueDecl>(declared->getSingleDecl())
             : nullptr;
}

std::string sum_name(const Target& target, const Site& site, const Accumulator& sum) {
  if (sum.place.root != Place::Root::result)
    return sum.spelling.empty() ? llvm::StringRef(sum.place.describe()).trim('\'').str() : sum.spelling;
  const clang::ValueDecl* variable = variable_of(site, sum);
  const std::string whole =
      variable != nullptr ? variable->getNameAsString() : target.source().quote(site.loop.node);
  return whole + sum.spelling.substr(std::min(sum.spelling.size(), site.result.size()));
}

std::optional<Regression> regress_channel(const Observations& observations, const Site& site,
                                          const std::string& channel, const std::string& name) {
  return regress(name, observations.rows(fmt::format("site {} {}", site.number, channel)));
}

}  // namespace

std::vector<const clang::ValueDecl*> dependent_variables(const Site& site) {
  std::vector<const clang::ValueDecl*> sums;
  for (const Accumulator& sum : site.reduction.accumulators) {
    const clang::ValueDecl* variable = variable_of(site, sum);
    if (sum.scaled() && variable != nullptr && !llvm::is_contained(sums, variable)) sums.push_back(variable);
  }
  return DependencyGraph(*site.loop.routine, site.loop.node).reach(sums);
}

void instrument_site(const Target& target, const Site& site, Draft& probe) {
  if (!reason_not_to_run(site).empty()) return;
  write_probed(target, site, probe);
  const Routine& routine = *site.loop.routine;
  const std::vector<const clang::ValueDecl*> variables = dependent_variables(site);
  for (const clang::DeclStmt* statement : find_all<clang::DeclStmt>(routine.body())) {
    const std::optional<Span> span = target.source().statement(statement);
    if (!span || !statement->getBeginLoc().isFileID() || !isa<clang::CompoundStmt>(routine.parent(statement)))
      continue;
    for (const auto& [index, variable] : llvm::enumerate(variables)) {
      if (!llvm::is_contained(statement->decls(), variable) || !variable->getType()->isArithmeticType() ||
          !target.source().files().isBeforeInTranslationUnit(site.loop.node->getEndLoc(),
                                                             statement->getBeginLoc())) {
        continue;
      }
      probe.in(routine).wrap(*span, "",
                             fmt::format(" approxgen::approx::probe::observe({}, \"variable {}\", {});",
                                         site.number, index, variable->getNameAsString()));
    }
  }
}

Verdict calibrate_site(const Target& target, const Site& site, const Observations& observations) {
  Verdict verdict;
  Calibration& calibration = verdict.calibration;
  calibration.factor = site.reduction.any(&Accumulator::scaled) ? "n/m" : "1";
  calibration.reason = reason_not_to_run(site);
  if (calibration.reason.empty()) calibration.reason = observations.failure;

  // The graph's nodes are the sums, then the variables. Analysis speaks for a sum that was never observed.
  std::vector<CoverNode> nodes;
  std::vector<std::size_t> sums;
  std::vector<const clang::ValueDecl*> holders;
  for (const auto& [index, sum] : llvm::enumerate(site.reduction.accumulators)) {
    if (!sum.scaled()) continue;
    calibration.scaled.push_back(sum_name(target, site, sum));
    const std::optional<Regression> found =
        regress_channel(observations, site, fmt::format("sum {}", index), calibration.scaled.back());
    if (found) calibration.fits.push_back(found->fit);
    sums.push_back(nodes.size());
    nodes.push_back({found ? found->power : 1, {}});
    holders.push_back(variable_of(site, sum));
  }
  if (calibration.fits.empty()) {
    if (calibration.reason.empty())
      calibration.reason = "generated inputs did not reach the loop with enough messages";
    return verdict;
  }

  const std::optional<Regression> output = regress_channel(observations, site, "output", "the output");
  const bool proportional = output && output->power == 1;
  const bool cancels = output && output->power == 0 && sums.size() > 1;
  calibration.method =
      proportional || cancels ? Calibration::Method::output : Calibration::Method::intermediate;
  if (output) calibration.fits.insert(calibration.fits.begin(), output->fit);

  const std::vector<const clang::ValueDecl*> variables = dependent_variables(site);
  const DependencyGraph graph(*site.loop.routine, site.loop.node);
  for (const auto& [index, variable] : llvm::enumerate(variables)) {
    const std::optional<Regression> found =
        regress_channel(observations, site, fmt::format("variable {}", index), variable->getNameAsString());
    if (found && calibration.method == Calibration::Method::intermediate)
      calibration.fits.push_back(found->fit);
    nodes.push_back({found ? found->power : std::nullopt, {}});
    holders.push_back(variable);
  }
  for (const auto& [node, holder] : llvm::zip(nodes, holders)) {
    for (const clang::ValueDecl* reader : graph.readers(holder)) {
      const auto position = static_cast<std::size_t>(llvm::find(variables, reader) - variables.begin());
      if (position < variables.size() &&
          !llvm::is_contained(llvm::ArrayRef(holders).take_front(sums.size()), reader)) {
        node.readers.push_back(sums.size() + position);
      }
    }
  }
  if (cover_paths(nodes, sums) != sums) {
    const auto wrong = llvm::find_if(sums, [&](std::size_t sum) { return nodes[sum].power != 1; });
    verdict.disagreement =
        fmt::format("'{}' reads as a sum, but when run it does not grow in proportion to the messages",
                    calibration.scaled[wrong != sums.end() ? *wrong : 0]);
  }
  return verdict;
}

}  // namespace approxgen::compiler
