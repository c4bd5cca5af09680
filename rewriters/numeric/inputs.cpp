// Finds each mention of something that outlives the call, and asks whether it is only read.
#include "rewriters/numeric/inputs.hpp"

#include "rewriters/numeric/key_types.hpp"

namespace approxgen::compiler::numeric {
namespace {

// Costs, in additions, as measured against glibc on x86-64.
constexpr double division_cost = 5;
constexpr double exp_or_log_cost = 20;
constexpr double special_function_cost = 40;
constexpr double unknown_rounds = 12;
constexpr double recursion_cost = 1000;

const Names cheap_math = {
    "abs",    "fabs",    "fmin",  "fmax",     "fdim",      "fma",      "floor", "ceil",   "trunc",    "round",
    "lround", "llround", "rint",  "lrint",    "nearbyint", "copysign", "ldexp", "scalbn", "frexp",    "modf",
    "ilogb",  "isnan",   "isinf", "isfinite", "signbit",   "sqrt",     "labs",  "llabs",  "nextafter"};
const Names quick_math = {"exp", "exp2", "log", "log2", "fmod", "remainder", "hypot"};
const Names slow_math = {"expm1",        "log10", "log1p",  "pow",          "cbrt",         "sin",
                         "cos",          "tan",   "asin",   "acos",         "atan",         "atan2",
                         "sinh",         "cosh",  "tanh",   "asinh",        "acosh",        "atanh",
                         "erf",          "erfc",  "lgamma", "tgamma",       "j0",           "j1",
                         "jn",           "y0",    "y1",     "yn",           "cyl_bessel_i", "cyl_bessel_j",
                         "cyl_bessel_k", "beta",  "expint", "riemann_zeta", "legendre",     "exp10"};

/// A tree with its parents.
struct ParentedTree {
  explicit ParentedTree(const clang::Stmt* root) : nodes(descendants(root)) {
    for (const clang::Stmt* node : nodes) {
      for (const clang::Stmt* child : children(node)) parents[child] = node;
    }
  }

  const clang::Stmt* parent(const clang::Stmt* node) const {
    const auto found = parents.find(node);
    return found != parents.end() ? found->second : nullptr;
  }

  /// The first ancestor that is more than parentheses, a `const` or a conversion to a base, and its child.
  std::pair<const clang::Stmt*, const clang::Expr*> user(const clang::Expr* value) const {
    const clang::Stmt* above = parent(value);
    const auto* conversion = dyn_cast_or_null<clang::ImplicitCastExpr>(above);
    const bool same_object =
        conversion != nullptr &&
        llvm::is_contained({clang::CK_NoOp, clang::CK_DerivedToBase, clang::CK_UncheckedDerivedToBase},
                           conversion->getCastKind());
    if (same_object || isa_and_nonnull<clang::ParenExpr>(above)) return user(cast<clang::Expr>(above));
    return {above, value};
  }

  bool only_read(const clang::Expr* place) const {
    const auto [above, value] = user(place);
    if (value->getType().isConstQualified()) return !isa_and_nonnull<clang::CXXConstCastExpr>(above);
    if (above == nullptr) return true;
    if (const auto* conversion = dyn_cast<clang::CastExpr>(above)) {
      if (conversion->getCastKind() != clang::CK_ArrayToPointerDecay) {
        return conversion->getCastKind() == clang::CK_LValueToRValue ||
               conversion->getCastKind() == clang::CK_ToVoid;
      }
      const auto* element = dyn_cast_or_null<clang::ArraySubscriptExpr>(parent(conversion));
      return element != nullptr && only_read(element);
    }
    if (const auto* loop = dyn_cast<clang::CXXForRangeStmt>(above)) {
      const clang::QualType element = loop->getLoopVariable()->getType();
      return !element->isReferenceType() || element->getPointeeType().isConstQualified();
    }
    const auto* member = dyn_cast<clang::MemberExpr>(above);
    if (isa<clang::ConditionalOperator>(above) ||
        (member != nullptr && isa<clang::FieldDecl>(member->getMemberDecl()))) {
      return only_read(cast<clang::Expr>(above));
    }
    const auto* call = dyn_cast_or_null<clang::CallExpr>(member != nullptr ? parent(member) : above);
    const Invocation access = invocation(call);
    const bool element = access.object != nullptr && is_library(access.callee) &&
                         (access.is({"at", "front", "back"}) || operation(call).is({clang::OO_Subscript})) &&
                         !is_class(access.object->getType(), "std", {"map", "unordered_map"});
    return element && only_read(call);
  }

  std::vector<const clang::Stmt*> nodes;
  std::map<const clang::Stmt*, const clang::Stmt*> parents;
};

const clang::FunctionDecl* function_named_by(const clang::Stmt* node) {
  if (const auto* made = dyn_cast<clang::CXXConstructExpr>(node)) return made->getConstructor();
  if (const auto* member = dyn_cast<clang::MemberExpr>(node))
    return dyn_cast<clang::FunctionDecl>(member->getMemberDecl());
  const auto* reference = dyn_cast<clang::DeclRefExpr>(node);
  return reference != nullptr ? dyn_cast<clang::FunctionDecl>(reference->getDecl()) : nullptr;
}

bool is_lambda_part(const clang::FunctionDecl& function) {
  const auto* method = dyn_cast<clang::CXXMethodDecl>(&function);
  return method != nullptr && method->getParent()->isLambda();
}

/// Whether a library function, apart from what it calls, touches only its arguments.
bool keeps_to_its_arguments(const clang::FunctionDecl& function) {
  const auto* method = dyn_cast<clang::CXXMethodDecl>(&function);
  if (method != nullptr && is_named(method->getParent(), {"basic_ifstream", "basic_ofstream", "basic_fstream",
                                                          "random_device", "thread", "jthread"})) {
    return false;
  }
  const unsigned builtin = function.getBuiltinID();
  return function.isConstexpr() || function.isTemplateInstantiation() || function.isNoReturn() ||
         function.isDefaulted() || isa<clang::CXXConstructorDecl>(function) ||
         (builtin != 0 && function.getASTContext().BuiltinInfo.isConst(builtin)) ||
         is_named(&function, {"memcpy", "memset", "memcmp", "strlen", "to_string"});
}

double rounds_of(const clang::Stmt* loop, const clang::ASTContext& context) {
  const auto* counted = dyn_cast<clang::ForStmt>(loop);
  const Operation test = counted != nullptr ? operation(counted->getCond()) : Operation();
  const std::int64_t limit =
      test.is({clang::OO_Less, clang::OO_LessEqual}) ? integer_constant(test.right, context).value_or(0) : 0;
  return limit > 0 ? static_cast<double>(limit) : unknown_rounds;
}

class InputFinder {
 public:
  InputFinder(const clang::FunctionDecl& function, std::vector<const clang::FunctionDecl*> callers)
      : function_(function), callers_(std::move(callers)) {
    callers_.push_back(&function);
    if (const auto* constructor = dyn_cast<clang::CXXConstructorDecl>(&function)) {
      for (const clang::CXXCtorInitializer* part : constructor->inits()) scan(part->getInit());
    }
    scan(function.getBody());
  }

  FunctionInputs found;

 private:
  /// With `on_arguments`, it is done to a parameter or the object, which may be a caller's own local.
  void impure(const std::string& what, const clang::NamedDecl* subject = nullptr, bool on_arguments = false) {
    const std::string text =
        subject != nullptr ? fmt::format("{} '{}'", what, subject->getNameAsString()) : what;
    if (found.impurity.empty()) found.impurity = text;
    if (found.outside_impurity.empty() && !on_arguments) found.outside_impurity = text;
  }

  static bool is_argument(const InputPath& path) {
    return path.root == nullptr || path.root->hasLocalStorage();
  }

  void add(const InputPath& path) {
    if (!llvm::is_contained(found.paths, path)) found.paths.push_back(path);
  }

  void scan(const clang::Stmt* root) {
    const ParentedTree tree(root);
    for (const clang::Stmt* node : tree.nodes) {
      double cost = visit(tree, node);
      for (const clang::Stmt* above = tree.parent(node); above != nullptr; above = tree.parent(above)) {
        if (is_loop(above)) cost *= rounds_of(above, function_.getASTContext());
        if (isa<clang::CXXThrowExpr>(above)) cost = 0;
      }
      found.cost += cost;
    }
  }

  /// Returns the cost of the node alone.
  double visit(const ParentedTree& tree, const clang::Stmt* node) {
    if (const clang::FunctionDecl* callee = function_named_by(node)) return visit_callee(*callee);
    if (const auto* reference = dyn_cast<clang::DeclRefExpr>(node)) {
      visit_variable(tree, reference, dyn_cast<clang::VarDecl>(reference->getDecl()));
    } else if (const auto* member = dyn_cast<clang::MemberExpr>(node)) {
      visit_variable(tree, member, dyn_cast<clang::VarDecl>(member->getMemberDecl()));
    } else if (const auto* self = dyn_cast<clang::CXXThisExpr>(node)) {
      if (!in_member_initialiser_) visit_input(tree, self, {});
    } else if (const auto* argument = dyn_cast<clang::CXXDefaultArgExpr>(node)) {
      scan(argument->getExpr());
    } else if (const auto* initial = dyn_cast<clang::CXXDefaultInitExpr>(node)) {
      const bool outer = std::exchange(in_member_initialiser_, true);
      scan(initial->getExpr());
      in_member_initialiser_ = outer;
    } else if (const auto* loop = dyn_cast<clang::CXXForRangeStmt>(node)) {
      for (const clang::Stmt* hidden : std::initializer_list<const clang::Stmt*>{
               loop->getBeginStmt(), loop->getEndStmt(), loop->getInc(), loop->getLoopVarStmt()}) {
        scan(hidden);
      }
    } else if (isa<clang::AsmStmt, clang::AtomicExpr, clang::OMPExecutableDirective, clang::CXXConstCastExpr>(
                   node)) {
      impure("holds assembly, an atomic operation, an OpenMP directive or a const_cast");
    } else if (const auto* call = dyn_cast<clang::CallExpr>(node);
               call && call->getDirectCallee() == nullptr) {
      impure("calls a function through a pointer");
    } else if (const auto* binary = dyn_cast<clang::BinaryOperator>(node)) {
      return binary->getOpcode() == clang::BO_Div || binary->getOpcode() == clang::BO_Rem ? division_cost : 1;
    }
    return 0;
  }

  void visit_variable(const ParentedTree& tree, const clang::Expr* mention, const clang::VarDecl* variable) {
    if (variable == nullptr) return;
    if (variable->hasLocalStorage()) {
      if (llvm::is_contained(function_.parameters(), variable)) visit_input(tree, mention, {variable, {}});
      return;
    }
    const clang::QualType type = variable->getType();
    const clang::CXXRecordDecl* record = record_of(type);
    if (record != nullptr && record->isLambda() && variable->getInit() != nullptr)
      return scan(variable->getInit());
    const bool constant = type.isConstant(variable->getASTContext()) && is_self_contained(type);
    if (constant || (variable->isConstexpr() && (is_library(variable) || type->isRecordType()))) return;
    if (variable->isStaticLocal()) return impure("keeps state in", variable);
    visit_input(tree, mention, {variable, {}});
  }

  /// Climbs from a mention to the last field that is picked out of it.
  void visit_input(const ParentedTree& tree, const clang::Expr* mention, InputPath path) {
    const auto [above, value] = tree.user(mention);
    const auto* member = dyn_cast_or_null<clang::MemberExpr>(above);
    const bool in_place =
        member != nullptr && (!member->isArrow() || (path.root == nullptr && path.fields.empty()));
    if (in_place && isa<clang::FieldDecl>(member->getMemberDecl())) {
      path.fields.push_back(cast<clang::FieldDecl>(member->getMemberDecl()));
      if (path.fields.back()->isMutable())
        impure("uses the mutable member", path.fields.back(), is_argument(path));
      return visit_input(tree, member, path);
    }
    const auto* step = dyn_cast_or_null<clang::UnaryOperator>(above);
    if (step != nullptr && step->getOpcode() == clang::UO_Deref && isa<clang::CXXThisExpr>(mention)) {
      return visit_input(tree, step, path);
    }
    const bool is_copy =
        isa_and_nonnull<clang::ParmVarDecl>(path.root) && !path.root->getType()->isReferenceType();
    const bool is_new = path.root == nullptr && isa<clang::CXXConstructorDecl>(function_);
    if (is_new || passes_on(dyn_cast_or_null<clang::CallExpr>(in_place ? tree.parent(member) : above), value,
                            path, is_copy))
      return;
    const bool bare_this =
        isa<clang::CXXThisExpr>(mention) && value->getType()->getPointeeType().isConstQualified();
    if (!bare_this && !tree.only_read(mention)) note_write(path, is_copy);
    add(path);
  }

  void note_write(const InputPath& path, bool is_copy) {
    if (is_copy) {
      found.changed.insert(path.root);
    } else if (path.fields.empty() && path.root == nullptr) {
      impure("may change its object", nullptr, true);
    } else {
      impure("may write to",
             path.fields.empty() ? static_cast<const clang::NamedDecl*>(path.root) : path.fields.back(),
             is_argument(path));
    }
  }

  /// If a struct goes to a function of the user's, only the fields that that function reads are inputs.
  bool passes_on(const clang::CallExpr* expression, const clang::Expr* value, const InputPath& path,
                 bool is_copy) {
    const Invocation call = invocation(expression);
    const clang::FunctionDecl* callee = nullptr;
    if (call.callee == nullptr || is_library(call.callee) || !call.callee->hasBody(callee) ||
        is_lambda_part(*callee) || callee->isDefaulted() || is_copy) {
      return false;
    }
    const auto place = static_cast<unsigned>(llvm::find(call.arguments, value) - call.arguments.begin());
    const clang::VarDecl* receiver = place < callee->getNumParams() ? callee->getParamDecl(place) : nullptr;
    if (receiver == nullptr ? call.object != value : !receiver->getType()->isReferenceType()) return false;
    if (llvm::is_contained(callers_, callee)) return path == InputPath{receiver, {}} && callee == &function_;
    const FunctionInputs& inner = inputs_of_callee(*callee);
    if (!inner.impurity.empty())
      impure(fmt::format("calls '{}', which {}", callee->getNameAsString(), inner.impurity), nullptr,
             is_argument(path));
    for (const InputPath& read : inner.paths) {
      if (read.root != receiver) continue;
      InputPath joined = path;
      llvm::append_range(joined.fields, read.fields);
      add(joined);
    }
    return true;
  }

  const FunctionInputs& inputs_of_callee(const clang::FunctionDecl& callee) {
    if (!callees_.contains(&callee)) callees_[&callee] = InputFinder(callee, callers_).found;
    return callees_[&callee];
  }

  double visit_callee(const clang::FunctionDecl& named) {
    if (const llvm::StringRef name = math_function(&named); !name.empty()) {
      if (llvm::is_contained(cheap_math, name)) return name == "sqrt" ? division_cost : 1;
      return llvm::is_contained(quick_math, name) ? exp_or_log_cost : special_function_cost;
    }
    if (is_lambda_part(named) || named.isTrivial()) return 0;
    if (is_library(&named)) {
      if (!keeps_to_its_arguments(named)) impure("calls", &named);
      return std::min(visit_library(named), special_function_cost);
    }
    const auto* method = dyn_cast<clang::CXXMethodDecl>(&named);
    const clang::FunctionDecl* callee = nullptr;
    if (method != nullptr && method->isVirtual()) {
      impure("calls the virtual function", method);
    } else if (isa<clang::CXXConstructorDecl>(named) && method->getParent()->hasUserDeclaredDestructor()) {
      impure("runs the destructor of", method->getParent());
    } else if (!named.hasBody(callee)) {
      if (!named.isNoReturn() && !named.isDefaulted())
        impure(fmt::format("calls '{}', whose definition is not in sight", named.getNameAsString()));
    } else if (llvm::is_contained(callers_, callee)) {
      found.recursive = true;
      return recursion_cost;
    } else {
      return merge(*callee);
    }
    return 0;
  }

  /// What a callee does to its parameters and its object is judged where they are passed.
  double merge(const clang::FunctionDecl& callee) {
    const FunctionInputs& inner = inputs_of_callee(callee);
    if (!inner.outside_impurity.empty()) {
      impure(fmt::format("calls '{}', which {}", callee.getNameAsString(), inner.outside_impurity));
    }
    for (const InputPath& read : inner.paths) {
      if (!is_argument(read)) add(read);
    }
    found.recursive |= inner.recursive;
    return inner.cost;
  }

  /// A library template may call back into the user's code, or draw on the C library's random state.
  double visit_library(const clang::FunctionDecl& function) {
    if (is_named(&function, {"rand", "random", "drand48", "now", "time", "clock"}))
      impure("calls", &function);
    const auto [known, is_new] = library_costs_.emplace(&function, 0);
    if (!is_new || !function.isTemplateInstantiation()) return known->second;
    for (const clang::Stmt* node : descendants(function.getBody())) {
      if (is_loop(node)) known->second += exp_or_log_cost;
      const clang::FunctionDecl* callee = function_named_by(node);
      if (callee == nullptr) continue;
      known->second += is_library(callee) && math_function(callee).empty() ? visit_library(*callee)
                                                                           : visit_callee(*callee);
    }
    return known->second;
  }

  const clang::FunctionDecl& function_;
  std::vector<const clang::FunctionDecl*> callers_;
  std::map<const clang::FunctionDecl*, FunctionInputs> callees_;
  std::map<const clang::FunctionDecl*, double> library_costs_;
  /// There `this` is the object being made.
  bool in_member_initialiser_ = false;
};

}  // namespace

FunctionInputs inputs_of(const clang::FunctionDecl& definition) { return InputFinder(definition, {}).found; }

bool may_change(const clang::VarDecl& variable) {
  const auto* owner = dyn_cast_or_null<clang::Decl>(variable.getParentFunctionOrMethod());
  if (owner == nullptr) return false;
  const ParentedTree tree(owner->getBody());
  return llvm::any_of(tree.nodes, [&](const clang::Stmt* node) {
    const auto* mention = dyn_cast<clang::DeclRefExpr>(node);
    return mention != nullptr && mention->getDecl() == &variable && !tree.only_read(mention);
  });
}

llvm::StringRef math_function(const clang::FunctionDecl* function) {
  if (function == nullptr || isa<clang::CXXMethodDecl>(function) || !is_library(function->getFirstDecl()))
    return "";
  const llvm::StringRef space = top_namespace(function);
  if (!space.empty() && space != "std") return "";
  llvm::StringRef name = name_of(function);
  name.consume_front("__builtin_");
  const bool has_suffix = name.ends_with("f") || name.ends_with("l");
  for (const llvm::StringRef stem : {name, name.drop_back(has_suffix ? 1 : 0)}) {
    for (const Names& names : {cheap_math, quick_math, slow_math}) {
      if (llvm::is_contained(names, stem)) return stem;
    }
  }
  return "";
}

}  // namespace approxgen::compiler::numeric
