// Follows the messages through aliases, copies, sizes and iterators.
#include "rewriters/sample/messages.hpp"

#include <llvm/Support/Regex.h>

#include "rewriters/analysis/place.hpp"
#include "rewriters/core/counting.hpp"

namespace approxgen::compiler {
namespace {

bool is_inbox_type(clang::QualType type) { return is_class(type, "approxgen", {"Inbox"}); }

bool is_sequence(clang::QualType type) {
  return !type.isNull() && (type->isArrayType() || find_member(record_of(type), "begin") != nullptr);
}

bool is_library_iterator(clang::QualType type) {
  return find_member(record_of(type), "iterator_category") != nullptr;
}

bool is_end_or_size(const Invocation& call) {
  return call.is({"size", "ssize", "length", "count", "begin", "end", "cbegin", "cend", "rbegin", "rend",
                  "crbegin", "crend", "data", "distance", "next", "prev"});
}

/// A local variable's initial value, unless it is a loop's element.
const clang::Expr* initial_value(const clang::ValueDecl& variable) {
  const auto* declared = dyn_cast<clang::VarDecl>(&variable);
  const bool usable = declared != nullptr && declared->isLocalVarDecl() && !declared->isCXXForRangeDecl() &&
                      !mentions(declared->getInit(), declared);
  return usable ? declared->getInit() : nullptr;
}

/// The pair of iterators, as the Boost Graph Library returns, of which the expression names one. Else null.
const clang::Expr* pair_holding(const clang::Expr* expression) {
  const clang::Expr* whole = nullptr;
  if (const auto* member = dyn_cast<clang::MemberExpr>(expression)) whole = member->getBase();
  if (const auto* binding = dyn_cast_or_null<clang::BindingDecl>(named_variable(expression)))
    whole = initial_value(*binding->getDecomposedDecl());
  const bool holds = whole != nullptr && is_class(whole->getType(), "std", {"pair"});
  return holds && !expression->getType()->isArithmeticType() ? whole : nullptr;
}

const clang::NamedDecl* last_name(const clang::Expr* expression) {
  if (const Invocation call = invocation(expression)) return call.callee;
  if (const auto* member = dyn_cast<clang::MemberExpr>(bare(expression))) return member->getMemberDecl();
  return named_variable(expression);
}

}  // namespace

Messages::Messages(const MessageRule& rule, const Routine& routine, bool is_entry,
                   std::set<const clang::ValueDecl*> passed)
    : rule_(rule),
      context_(routine.function->getASTContext()),
      is_entry_(is_entry),
      passed_(std::move(passed)) {
  // A lambda's parameter holds the messages if every call passes them.
  std::set<const clang::ValueDecl*> withheld;
  for (const clang::CallExpr* expression : find_all<clang::CallExpr>(routine.body())) {
    const Invocation call = invocation(expression);
    if (call.is_std({"sort", "stable_sort", "partial_sort", "nth_element"})) {
      for (const clang::Expr* part : find_all<clang::Expr>(call.arguments.front()))
        sorted_.insert(named_variable(part));
    }
    const auto* method = dyn_cast_or_null<clang::CXXMethodDecl>(call.callee);
    if (method == nullptr || !method->getParent()->isLambda()) continue;
    const std::set<const clang::ValueDecl*> given = passed_to(call);
    for (const clang::ParmVarDecl* parameter : method->parameters()) {
      (given.contains(parameter) ? passed_ : withheld).insert(parameter);
    }
  }
  for (const clang::ValueDecl* parameter : withheld) passed_.erase(parameter);
}

bool Messages::has_name(const clang::NamedDecl* declaration) const {
  static const llvm::Regex message_words("msg|message|inbox|mail|incoming|received", llvm::Regex::IgnoreCase);
  static const llvm::Regex neighbour_words("neigh|nbr|nghs?|adj|edge|predecessor|successor|in_?(links|arcs)",
                                           llvm::Regex::IgnoreCase);
  const llvm::StringRef name = name_of(declaration);
  switch (rule_.kind) {
    case MessageRule::Kind::named:
      return name == rule_.name;
    case MessageRule::Kind::message_words:
      return message_words.match(name);
    case MessageRule::Kind::neighbour_words:
      return neighbour_words.match(name);
    default:
      return false;
  }
}

bool Messages::is_message_variable(const clang::ValueDecl& variable) const {
  if (passed_.contains(&variable)) return true;
  const auto* declared = dyn_cast<clang::VarDecl>(&variable);
  if (declared != nullptr &&
      ((!is_entry_ && declared->isLocalVarDeclOrParm()) || declared->isCXXForRangeDecl()))
    return false;
  // A list of adjacency lists is the whole graph.
  const bool whole_graph =
      rule_.kind == MessageRule::Kind::neighbour_words && is_sequence(type_argument(variable.getType(), 0));
  return has_name(&variable) && !whole_graph;
}

bool Messages::is_picked_range(const clang::Expr* expression) const {
  const Operation subscript = operation(expression);
  const Invocation call = invocation(expression);
  const bool by_subscript = subscript.kind == clang::OO_Subscript;
  if (!by_subscript && (call.callee == nullptr || call.arguments.empty() || is_library(call.callee)))
    return false;
  const clang::Expr* vertex = by_subscript ? subscript.right : call.arguments.front();
  if (!is_sequence(expression->getType()) || !vertex->getType()->isIntegerType() ||
      integer_constant(vertex, context_)) {
    return false;
  }
  return rule_.kind == MessageRule::Kind::neighbour_words ||
         (by_subscript && has_name(last_name(subscript.left)));
}

bool Messages::is_range(const clang::Expr* expression) const {
  expression = uncast(expression);
  if (expression == nullptr) return false;
  if (is_inbox_type(expression->getType())) return true;
  if (expression->getType()->isArithmeticType()) return false;
  if (const clang::ValueDecl* variable = named_variable(expression)) {
    return !sorted_.contains(variable) &&
           (is_message_variable(*variable) || is_range(initial_value(*variable)));
  }
  if (const auto* made = dyn_cast<clang::CXXConstructExpr>(expression)) {
    const auto is_iterator = [&](unsigned index) {
      return made->getNumArgs() > index && is_handle(made->getArg(index)->getType()) &&
             is_extent(made->getArg(index));
    };
    return made->getNumArgs() > 0 && (is_range(made->getArg(0)) || is_iterator(0));
  }
  const Operation operated = operation(expression);
  if (operated.is({clang::OO_Pipe, clang::OO_Amp, clang::OO_Arrow})) return is_range(operated.left);
  if (operated.kind == clang::OO_Star && operated.right == nullptr) {
    return is_sequence(expression->getType()) && is_range(operated.left) &&
           !is_library_iterator(operated.left->getType());
  }
  const Invocation call = invocation(expression);
  if (call.is({"envelopes", "first", "last", "subspan", "iterator", "cursor"}) && is_range(call.object))
    return true;
  if (call.is_std({"move", "as_const"})) return is_range(call.arguments.front());
  if (call.is({"make_iterator_range", "make_range", "as_range", "all"}) && !call.arguments.empty())
    return is_range(call.arguments.front()) || is_extent(call.arguments.front());
  return is_picked_range(expression) || has_name(last_name(expression));
}

bool Messages::is_extent(const clang::Expr* expression) const {
  expression = uncast(expression);
  if (expression == nullptr) return false;
  if (const clang::Expr* pair = pair_holding(expression)) return is_range(pair);
  if (const clang::ValueDecl* variable = named_variable(expression)) {
    const bool iterator = !variable->getType()->isArithmeticType() && !is_sequence(variable->getType());
    return (iterator && is_message_variable(*variable)) || is_extent(initial_value(*variable));
  }
  const Operation operated = operation(expression);
  if (operated.is({clang::OO_Plus, clang::OO_Minus}) && operated.right != nullptr)
    return is_extent(operated.left);
  const Invocation call = invocation(expression);
  if (is_end_or_size(call)) {
    const clang::Expr* subject =
        call.object != nullptr || call.arguments.empty() ? call.object : call.arguments.front();
    return is_range(subject) || (call.object == nullptr && is_extent(subject));
  }
  return call && has_name(call.callee) && !is_sequence(expression->getType());
}

bool Messages::is_indexed_by(const clang::Stmt* body, const clang::ValueDecl* counter) const {
  return llvm::any_of(find_all<clang::Expr>(body), [&](const clang::Expr* expression) {
    const Operation subscript = operation(expression);
    const Invocation call = invocation(expression);
    if (subscript.kind == clang::OO_Subscript) {
      return named_variable(uncast(subscript.right)) == counter && is_range(subscript.left);
    }
    return call.arguments.size() == 1 && named_variable(uncast(call.arguments.front())) == counter &&
           call.is({"at", "get"}) && is_range(call.object);
  });
}

bool Messages::is_over_messages(const clang::Stmt* loop) const {
  if (const auto* range_loop = dyn_cast<clang::CXXForRangeStmt>(loop))
    return is_range(range_loop->getRangeInit());
  const clang::Expr* condition = condition_of(loop);
  const auto* counted = dyn_cast<clang::ForStmt>(loop);
  const std::optional<Counting> count = counting(loop, nullptr, increment_of(loop), context_);
  if (count && is_extent(count->first)) return true;
  // `for (tie(edge, end) = in_edges(vertex, graph); ...)`
  const Operation start =
      operation(counted != nullptr ? dyn_cast_or_null<clang::Expr>(counted->getInit()) : nullptr);
  if (start.kind == clang::OO_Equal && invocation(start.left).is({"tie"}) && is_range(start.right))
    return true;

  for (const clang::Expr* test : conjuncts(condition)) {
    Operation compared = operation(test);
    if (compared.kind == clang::OO_Exclaim) compared = operation(test = compared.left);
    for (const clang::Expr* side : {test, compared.left, compared.right}) {
      if (operation(side).is({clang::OO_MinusMinus, clang::OO_PlusPlus})) side = operation(side).left;
      const clang::ValueDecl* counter = named_variable(uncast(side));
      if (is_extent(side) || is_range(invocation(side).object) ||
          (counter != nullptr && is_indexed_by(loop_body(loop), counter))) {
        return true;
      }
    }
    // A row of a compressed sparse matrix: from offsets[u] to offsets[u + 1].
    const Operation from = operation(count && counted != nullptr ? count->first : nullptr);
    const Operation to = operation(compared.right);
    if (from.kind == clang::OO_Subscript && to.kind == clang::OO_Subscript &&
        same_expression(from.left, to.left, context_) &&
        (rule_.kind == MessageRule::Kind::neighbour_words || has_name(last_name(from.left)))) {
      return true;
    }
  }
  // `while (const Message* next = queue.pop())`
  const auto* tested = dyn_cast<clang::WhileStmt>(loop);
  const clang::VarDecl* declared = tested != nullptr ? tested->getConditionVariable() : nullptr;
  return declared != nullptr && is_range(invocation(declared->getInit()).object);
}

std::set<const clang::ValueDecl*> Messages::passed_to(const Invocation& call) const {
  std::set<const clang::ValueDecl*> parameters;
  const clang::FunctionDecl* definition = call.callee->getDefinition();
  if (definition == nullptr) return parameters;
  for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), call.arguments)) {
    if (!argument->getType()->isArithmeticType() && (is_range(argument) || is_extent(argument)))
      parameters.insert(parameter);
  }
  return parameters;
}

std::vector<std::string> candidate_names(const Routine& entry) {
  std::vector<std::string> names;
  const auto add = [&](const clang::NamedDecl* declaration) {
    const std::string name = name_of(declaration).str();
    if (!name.empty() && !llvm::is_contained(names, name)) names.push_back(name);
  };
  for (const clang::ParmVarDecl* parameter : entry.function->parameters()) {
    if (!parameter->getType().getNonReferenceType()->isArithmeticType()) add(parameter);
  }
  for (const clang::MemberExpr* member : find_all<clang::MemberExpr>(entry.body())) {
    const auto* method = dyn_cast<clang::CXXMethodDecl>(member->getMemberDecl());
    if (is_sequence(method != nullptr ? method->getReturnType() : member->getType()) &&
        !is_library(member->getMemberDecl())) {
      add(member->getMemberDecl());
    }
  }
  return names;
}

}  // namespace approxgen::compiler
