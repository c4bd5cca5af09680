// Wraps a loop in code that draws a sample before it and scales its sums after it. The loop's own text stays,
// so that the result reads like the source and other techniques can edit inside it.
#include "rewriters/sample/code.hpp"

#include "rewriters/sample/inbox_form.hpp"

namespace approxgen::compiler {
namespace {

using Form = MessageLoop::Form;

class SiteWriter {
 public:
  SiteWriter(const Target& target, const Site& site, Draft& draft)
      : target_(target),
        source_(target.source()),
        site_(site),
        loop_(site.loop),
        draft_(draft),
        edits_(draft.in(*site.loop.routine)),
        sample_(source_.local_name("sample")),
        sums_(source_.local_name("sums")),
        result_(site.result) {}

  void reduce_inbox(const InboxForm& form, const std::vector<SharedAccumulator>& accumulators) {
    draft_.includes.insert("approxgen/approx/reduce_inbox.hpp");
    const std::string part = source_.local_name("part");
    const std::string inbox = text(form.inbox);
    const clang::ValueDecl* named = named_variable(form.inbox);
    const bool by_value = named != nullptr && !named->getType()->isReferenceType();
    std::string parameters = fmt::format(
        fmt::runtime(by_value ? "decltype({}) {}" : "std::remove_cvref_t<decltype({})> {}"), inbox, part);
    std::string folds;
    std::set<std::string> names;
    for (const SharedAccumulator& accumulator : accumulators) {
      std::string name = source_.local_name("part_" + accumulator.stem);
      while (!names.insert(name).second) name = source_.local_name(fmt::format("{}_next", name));
      parameters += isa<clang::BuiltinType>(accumulator.type.getTypePtr())
                        ? fmt::format(", {}& {}", source_.spell(accumulator.type.getCanonicalType()), name)
                        : fmt::format(", decltype({})& {}", accumulator.spelling, name);
      folds += fmt::format(", approxgen::approx::{}({})", accumulator.fold, accumulator.spelling);
      for (const Span use : accumulator.uses) edits_.replace(use, name);
      result_ = name;
    }
    read_from(form, part);
    before_ =
        fmt::format("approxgen::approx::reduce_inbox<{}>({}, [&]({}) {{\n", site_.number, inbox, parameters);
    after_ = fmt::format("\n}}{});", folds);
    finish(false);
  }

  void sample_inbox(const InboxForm& form) {
    draft_.includes.insert("approxgen/approx/reduce_inbox.hpp");
    before_ = fmt::format("const auto {} = approxgen::approx::sample_inbox<{}>({});\n", sample_, site_.number,
                          text(form.inbox));
    read_from(form, sample_ + ".messages");
    scale(sample_ + ".weight", engine_key());
    finish(true);
  }

  void by_position() {
    before_ = fmt::format("approxgen::approx::Sample {}({}.sample, {});\n", sample_,
                          target_.knobs(*loop_.routine, loop_.node),
                          target_.in_place() ? standalone_key() : engine_key());
    const bool tracked = scale(sample_ + ".weight()", sample_ + ".key()");
    steer(tracked ? sums_ : "", true);
    finish(true);
  }

  void probed() {
    draft_.includes.insert("approxgen/approx/probe.hpp");
    before_ = fmt::format("auto {} = approxgen::approx::probe::sample({});\n", sample_, site_.number);
    after_ = fmt::format("\napproxgen::approx::probe::loop_ended({}, {});", site_.number, sample_);
    for (const auto& [index, sum] : llvm::enumerate(site_.reduction.accumulators)) {
      if (!sum.scaled()) continue;
      const std::string name = source_.local_name(fmt::format("sum_{}_of_loop", index));
      before_ += fmt::format("auto {} = approxgen::approx::track({});\n", name, sum.spelling);
      after_ += fmt::format("\napproxgen::approx::probe::observe_change({}, \"sum {}\", {});", site_.number,
                            index, name);
    }
    steer("", false);
    finish(true);
  }

 private:
  std::string text(const clang::Stmt* node) const { return *source_.text(node); }
  std::string engine_key() const { return fmt::format("approxgen::approx::site_key({})", site_.number); }

  /// From the counters of the enclosing loops if they all have one, so that threads do not affect the result.
  std::string standalone_key() {
    const std::uint64_t seed = target_.request().seed;
    std::string fresh = fmt::format("approxgen::approx::call_key({}U)", seed);
    const Routine& routine = *loop_.routine;
    const std::vector<const clang::Stmt*> around = routine.ancestors(loop_.node);
    const std::optional<Span> opening = source_.span(routine.body()->getBeginLoc());
    std::string counters;
    for (const clang::Stmt* outer : llvm::reverse(around)) {
      if (isa<clang::LambdaExpr>(outer)) return fresh;
      if (!is_loop(outer)) continue;
      const auto* range_loop = dyn_cast<clang::CXXForRangeStmt>(outer);
      const auto count = range_loop == nullptr ? iteration_count(outer, source_.context()) : std::nullopt;
      const clang::ValueDecl* counter = range_loop != nullptr ? range_loop->getLoopVariable()
                                        : count               ? count->first.counter
                                                              : nullptr;
      if (counter == nullptr || !counter->getType().getNonReferenceType()->isIntegerType()) return fresh;
      counters += ", " + counter->getNameAsString();
    }
    if (counters.empty() || routine.visible_ancestors(loop_.node) != around || !opening ||
        !isa<clang::CompoundStmt>(routine.body()))
      return fresh;
    const std::string key = source_.local_name("sample_key");
    edits_.wrap(opening->finish(), fmt::format("\nconst std::uint64_t {} = {};", key, fresh), "");
    return fmt::format("approxgen::approx::pass_key({}{}, {})", key, counters, site_.number);
  }

  void read_from(const InboxForm& form, const std::string& part) {
    for (const Span read : form.reads) edits_.replace(read, part);
    if (form.bound == nullptr) return;
    // The old bound is never the smaller, but it may have no other use.
    const std::string type =
        source_.spell(bare(form.bound)->getType().getCanonicalType().getUnqualifiedType());
    edits_.wrap(*source_.span(form.bound), "std::min(",
                fmt::format(", static_cast<{}>({}.size()))", type, part));
  }

  /// Returns whether there are sums to scale after the loop.
  bool scale(const std::string& weight, const std::string& key) {
    draft_.includes.insert("approxgen/approx/sample.hpp");
    std::vector<std::string> tracked;
    for (const Accumulator& sum : site_.reduction.accumulators) {
      if (sum.scaled() && sum.terms.empty()) tracked.push_back(sum.spelling);
      for (const clang::CompoundAssignOperator* term : sum.terms) {
        edits_.wrap(*source_.span(term->getRHS()), "approxgen::approx::weighted(", ", " + weight + ")");
      }
    }
    if (tracked.empty()) return false;
    before_ += fmt::format("auto {} = approxgen::approx::track({});\n", sums_, llvm::join(tracked, ", "));
    after_ = fmt::format("\n{}.scale({}, {});", sums_, weight, key);
    return true;
  }

  void steer(const std::string& sums, bool keep_order) {
    switch (loop_.form) {
      case Form::range:
        return edits_.wrap(*source_.span(cast<clang::CXXForRangeStmt>(loop_.node)->getRangeInit()),
                           sample_ + ".over(", ")");
      case Form::counted: {
        const Counting& count = *loop_.count;
        return guard(fmt::format("{}_{}({}, {})", count.down ? "down" : "up",
                                 count.inclusive ? "through" : "to", count.counter->getNameAsString(),
                                 count.bound != nullptr ? text(count.bound) : "0"));
      }
      case Form::parallel: {
        const Counting& count = *loop_.count;
        before_ +=
            fmt::format(fmt::runtime(count.inclusive ? "{}.expect({}, ({}) + 1);\n" : "{}.expect({}, {});\n"),
                        sample_, text(count.first), text(count.bound));
        return guard(fmt::format("holds({}, {})", count.counter->getNameAsString(), text(count.first)));
      }
      case Form::cursor:
        if (loop_.sized != nullptr)
          before_ += fmt::format("{}.expect({}.size());\n", sample_, text(loop_.sized));
        return guard("take(" + sums + ")");
      case Form::algorithm:
        return steer_algorithm(keep_order);
    }
  }

  void guard(const std::string& test) {
    std::string skip = "continue;";
    if (loop_.advance != nullptr) {
      const bool has_result = isa<clang::CallExpr>(loop_.advance) &&
                              !isa<clang::CXXOperatorCallExpr>(loop_.advance) &&
                              !loop_.advance->getType()->isVoidType();
      skip = fmt::format(
          fmt::runtime(has_result ? "{{\nstatic_cast<void>({});\ncontinue;\n}}" : "{{\n{};\ncontinue;\n}}"),
          text(loop_.advance));
    }
    const std::string check = fmt::format("\nif (!{}.{}) {}\n", sample_, test, skip);
    const clang::Stmt* body = loop_body(loop_.node);
    if (isa<clang::CompoundStmt>(body) && body->getBeginLoc().isFileID()) {
      const Span opening = source_.span(body->getBeginLoc())->finish();
      const bool line_ends =
          llvm::StringRef(source_.text({opening.file, opening.end, opening.end + 1})).starts_with("\n");
      edits_.wrap(opening, line_ends ? check.substr(0, check.size() - 1) : check, "");
    } else {
      edits_.wrap(*source_.statement(body), "{" + check, "\n}");
    }
  }

  void steer_algorithm(bool keep_order) {
    const Algorithm& algorithm = loop_.algorithm;
    const std::string sampled = source_.local_name("sampled");
    if (algorithm.last == nullptr) {
      before_ += fmt::format("auto {} = {}.over({});\n", sampled, sample_, text(algorithm.first));
      edits_.replace(*source_.span(algorithm.first), sampled);
    } else {
      before_ += fmt::format("auto {} = {}.between({}, {});\n", sampled, sample_, text(algorithm.first),
                             text(algorithm.last));
      edits_.replace(*source_.span(algorithm.first), sampled + ".begin()");
      edits_.replace(*source_.span(algorithm.last), sampled + ".end()");
    }
    if (algorithm.second != nullptr) edits_.wrap(*source_.span(algorithm.second), sample_ + ".beside(", ")");
    // These group their additions by the kind of iterator, which would change the last bits.
    if (keep_order && invocation(cast<clang::Expr>(loop_.node)).is({"reduce", "transform_reduce"})) {
      before_ += fmt::format("if ({}.weight() <= 1) return {};\n", sample_, text(loop_.node));
    }
  }

  void finish(bool as_block) {
    if (loop_.form == Form::algorithm) return finish_algorithm();
    if (const clang::Stmt* start = early_start(site_)) {
      const Span span = *source_.statement(start);
      before_ = source_.text(span) + "\n" + before_;
      edits_.replace(span, isa<clang::ForStmt>(loop_.node) ? ";" : "");
    }
    edits_.wrap(*source_.statement(loop_.node), (as_block ? "{\n" : "") + before_,
                after_ + (as_block ? "\n}" : ""));
  }

  /// The call is an expression, so the statements go in a lambda that is called at once.
  void finish_algorithm() {
    const Algorithm& algorithm = loop_.algorithm;
    const std::string& total = site_.result;
    std::string start;
    std::string lead = result_ + " = ";
    std::string tail;
    if (algorithm.kind == Algorithm::Kind::count) {
      start = fmt::format("std::ptrdiff_t {} = 0;\n", total);
      lead = result_ + " += ";
    } else if (algorithm.kind == Algorithm::Kind::fold && algorithm.initial != nullptr) {
      start = fmt::format("auto {} = {};\n", total, text(algorithm.initial));
      edits_.replace(*source_.span(algorithm.initial), result_);
    } else if (algorithm.kind == Algorithm::Kind::fold) {
      start = fmt::format("auto {} = typename std::decay<decltype(*({}))>::type();\n", total,
                          text(algorithm.first));
      edits_.wrap(*source_.span(algorithm.last), "", ", " + result_);
    } else {
      lead = algorithm.kind == Algorithm::Kind::each ? "" : fmt::format("auto {} = ", total);
      tail = algorithm.kind == Algorithm::Kind::extreme_place ? ".base()" : "";
    }
    const std::string returned =
        algorithm.kind == Algorithm::Kind::each ? "" : fmt::format("\nreturn {};", total);
    edits_.wrap(*source_.span(loop_.node), "[&] {\n" + start + before_ + lead,
                tail + ";" + after_ + returned + "\n}()");
  }

  const Target& target_;
  const Source& source_;
  const Site& site_;
  const MessageLoop& loop_;
  Draft& draft_;
  Edits& edits_;
  std::string sample_;
  std::string sums_;
  /// What the call folds into.
  std::string result_;
  std::string before_;
  std::string after_;
};

}  // namespace

std::optional<SampledBy> sampler_for(const Target& target, const Site& site) {
  if (target.program() != nullptr && inbox_form(target.source(), site)) {
    return shared_accumulators(target.source(), site) ? SampledBy::reduce_inbox : SampledBy::sample_inbox;
  }
  if (site.loop.directive != nullptr && site.loop.form != Form::parallel) return std::nullopt;
  return SampledBy::positions;
}

void write_sampled(const Target& target, const Site& site, Draft& draft) {
  SiteWriter writer(target, site, draft);
  const SampledBy sampler = *sampler_for(target, site);
  if (sampler == SampledBy::positions) return writer.by_position();
  const InboxForm form = *inbox_form(target.source(), site);
  if (sampler == SampledBy::sample_inbox) return writer.sample_inbox(form);
  writer.reduce_inbox(form, *shared_accumulators(target.source(), site));
}

void write_probed(const Target& target, const Site& site, Draft& draft) {
  SiteWriter(target, site, draft).probed();
}

}  // namespace approxgen::compiler
