"""The commands that a label's formula may use: LaTeX's, and those of the packages in `PACKAGES`."""


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


# Symbols and delimiters are single characters to TeX, so as a script they need no braces.
SYMBOLS = _commands("""
    aleph alpha amalg angle approx ast asymp beta bigcirc bigtriangledown bigtriangleup bot bullet
    cap cdot cdotp chi circ clubsuit cup dagger dashv ddagger Delta delta diamond diamondsuit div
    ell emptyset epsilon equiv eta exists flat forall frown Gamma gamma ge geq gets gg hbar
    heartsuit Im imath in infty iota jmath kappa Lambda lambda land ldotp le Leftarrow leftarrow
    leftharpoondown leftharpoonup Leftrightarrow leftrightarrow leq ll lnot lor mathdollar
    mathparagraph mathsection mid mp mu nabla natural nearrow neg ni not nu nwarrow odot Omega omega
    ominus oplus oslash otimes owns parallel partial perp Phi phi Pi pi pm prec preceq prime propto
    Psi psi Re rho Rightarrow rightarrow rightharpoondown rightharpoonup searrow setminus sharp
    Sigma sigma sim simeq smile spadesuit sqcap sqcup sqsubseteq sqsupseteq star subset subseteq
    succ succeq supset supseteq surd swarrow tau Theta theta times to top triangle triangleleft
    triangleright uplus Upsilon upsilon varepsilon varphi varpi varrho varsigma vartheta vdash vee
    wedge wp wr Xi xi zeta
""")
DELIMITERS = _commands("""
    backslash Downarrow downarrow langle lbrace lbrack lceil lfloor lgroup rangle rbrace rbrack
    rceil rfloor rgroup Uparrow uparrow Updownarrow updownarrow Vert vert { | }
""")
LARGE_OPERATORS = _commands("""
    bigcap bigcup bigodot bigoplus bigotimes bigsqcup biguplus bigvee bigwedge coprod prod smallint
    sum
""")

FUNCTIONS = _commands("""
    arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf int ker lg lim liminf
    limsup ln log max min oint Pr sec sin sinh sup tan tanh
""")
# Symbols that are built of several characters, and changes of style.
COMPOUNDS = _commands("""
    > bmod bowtie cal cdots colon cong ddots displaystyle doteq dots hookleftarrow hookrightarrow
    iff ldots Longleftarrow longleftarrow Longleftrightarrow longleftrightarrow longmapsto
    Longrightarrow longrightarrow mapsto mathstrut models ne neq notin rightleftharpoons
    scriptscriptstyle scriptstyle textstyle vdots
""")
BEFORE_DELIMITER = _commands("""
    Big big Bigg bigg Biggl biggl Biggm biggm Biggr biggr Bigl bigl Bigm bigm Bigr bigr
""")
FRACTION_BARS = _commands("""
    atop choose over
""")

# These take arguments. The commands in `ENCLOSING` may stand as a script without braces.
ENCLOSING = _commands("""
    emph frac mathbb mathbf mathcal mathfrak mathit mathnormal mathrm mathsf mathtt text textbf
    textit textmd textnormal textrm textsc textsf textsl texttt textup
""")
WITH_ONE_FORMULA = _commands("""
    acute bar breve check ddot dot grave hat mathring tilde vec widehat widetilde
    bm boldsymbol boxed dddot ensuremath hphantom mathbb mathbf mathbin mathcal mathclose mathfrak
    mathinner mathit mathnormal mathop mathopen mathord mathpunct mathrel mathrm mathsf mathtt
    operatorname overbrace overleftarrow overleftrightarrow overline overrightarrow phantom pmb pmod
    smash sqrt underbrace underline vphantom xleftarrow xrightarrow
""")
WITH_TWO_FORMULAS = _commands("""
    binom dbinom dfrac frac overset stackrel tbinom tfrac underset
""")
WITH_TEXT = _commands("""
    emph fbox hbox mbox text textbf textit textmd textnormal textrm textsc textsf textsl
    textsubscript textsuperscript texttt textup
""")

# Text is what stands in the argument of a command such as \mbox.
IN_TEXT_ONLY = _commands("""
    " ' . = ^ ` AA aa AE ae bfseries c H i itshape j L l LaTeX O o OE oe r scshape sffamily ss TeX
    textbackslash textbar textdegree textemdash textendash textgreater textless textmu ttfamily u
    upshape v ~
""")
IN_BOTH = _commands("""
    ! # $ % & , / : ; _ bf copyright dag ddag dots enspace footnotesize it Large large ldots
    negthinspace normalsize P pounds protect qquad quad relax rm S scriptsize sf small thinspace
    tiny tt { }
""") | {"\\ "}

AMS_SYMBOLS = _commands("""
    approxeq backepsilon backprime backsim backsimeq barwedge Bbbk because beth between bigstar
    blacklozenge blacksquare blacktriangle blacktriangledown blacktriangleleft blacktriangleright
    Box boxdot boxminus boxplus boxtimes Bumpeq bumpeq Cap centerdot checkmark circeq
    circlearrowleft circlearrowright circledast circledcirc circleddash circledS complement Cup
    curlyeqprec curlyeqsucc curlyvee curlywedge curvearrowleft curvearrowright daleth diagdown
    diagup Diamond digamma divideontimes doteqdot dotplus doublebarwedge downdownarrows
    downharpoonleft downharpoonright eqcirc eqsim eqslantgtr eqslantless eth fallingdotseq Finv Game
    geqq geqslant ggg gimel gnapprox gneq gneqq gnsim gtrapprox gtrdot gtreqless gtreqqless gtrless
    gtrsim gvertneqq hslash intercal leadsto leftarrowtail leftleftarrows leftrightarrows
    leftrightharpoons leftrightsquigarrow leftthreetimes leqq leqslant lessapprox lessdot lesseqgtr
    lesseqqgtr lessgtr lesssim lhd llcorner Lleftarrow lll lnapprox lneq lneqq lnsim looparrowleft
    looparrowright lozenge lrcorner Lsh ltimes lvertneqq measuredangle mho multimap ncong nexists
    ngeq ngeqq ngeqslant ngtr nLeftarrow nleftarrow nLeftrightarrow nleftrightarrow nleq nleqq
    nleqslant nless nmid nparallel nprec npreceq nRightarrow nrightarrow nshortmid nshortparallel
    nsim nsubseteq nsubseteqq nsucc nsucceq nsupseteq nsupseteqq ntriangleleft ntrianglelefteq
    ntriangleright ntrianglerighteq nVDash nVdash nvDash nvdash pitchfork precapprox preccurlyeq
    precnapprox precneqq precnsim precsim rhd rightarrowtail rightleftarrows rightleftharpoons
    rightrightarrows rightsquigarrow rightthreetimes risingdotseq Rrightarrow Rsh rtimes shortmid
    shortparallel smallfrown smallsetminus smallsmile sphericalangle sqsubset sqsupset square Subset
    subseteqq subsetneq subsetneqq succapprox succcurlyeq succnapprox succneqq succnsim succsim
    Supset supseteqq supsetneq supsetneqq therefore thickapprox thicksim triangledown trianglelefteq
    triangleq trianglerighteq twoheadleftarrow twoheadrightarrow ulcorner unlhd unrhd upharpoonleft
    upharpoonright upuparrows urcorner varDelta varGamma varkappa varLambda varnothing varOmega
    varPhi varPi varpropto varPsi varSigma varsubsetneq varsubsetneqq varsupsetneq varsupsetneqq
    varTheta vartriangle vartriangleleft vartriangleright varUpsilon varXi Vdash vDash veebar Vvdash
""")
AMS_DELIMITERS = _commands("""
    lVert lvert rVert rvert
""")
AMS_COMPOUNDS = _commands("""
    dotsb dotsc iiint iint impliedby implies mod
""")
_AMS_WITH_ARGUMENTS = _commands("""
    binom boldsymbol boxed dbinom dddot dfrac mathbb mathfrak operatorname overleftrightarrow
    overset pmb tbinom text tfrac underset xleftarrow xrightarrow
""")
PACKAGES = {
    "amsmath,amssymb": AMS_SYMBOLS | AMS_DELIMITERS | AMS_COMPOUNDS | _AMS_WITH_ARGUMENTS,
    "bm": _commands("bm"),
}
