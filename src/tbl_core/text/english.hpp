// The closed classes of English words that cutting text into tokens and sentences needs to know.
#pragma once

#include "util/word_set.hpp"

namespace pychunk::english {

// These come before a name or an example, and so never end a sentence.
inline const WordSet kTitles(
    U"Mr Mrs Ms Messrs Dr Prof Sen Sens Rep Reps Gov Gen Col Lt Maj Capt Sgt Adm Rev Hon Mt vs v cf e.g i.e");
inline const WordSet kAbbreviations(
    U"Inc Corp Co Cos Ltd Bros Jr Sr St Ave Blvd Rd Dept Univ Fig fig Vol vol No Nos etc approx al pp ft "
    U"Jan Feb Mar Apr Aug Sep Sept Oct Nov Dec Ala Ariz Ark Calif Colo Conn Del Fla Ga Ill Ind Kan Ky La "
    U"Mass Md Mich Minn Miss Mo Mont Neb Nev Okla Ore Pa Tenn Va Vt Wash Wis Wyo");
// These close a name or a time, so a capital after them is likely to start a sentence...
inline const WordSet kClosingAbbreviations(U"Inc Corp Co Ltd Jr Sr Ave Blvd Rd al ft a.m p.m");
// ...unless it is one of these.
inline const WordSet kAfterAbbreviations(
    U"Monday Tuesday Wednesday Thursday Friday Saturday Sunday Eastern Central Pacific Chairman Chief "
    U"President Class Series");
// The Penn Treebank cuts these after three letters.
inline const WordSet kFusedWords(U"cannot gonna gotta wanna gimme lemme");
// With a capital, these begin a sentence far more often than they continue a name.
inline const WordSet kOpeners(
    U"The A An This That These Those He She It We You They His Her Its Our My Your Their There But And So "
    U"Yet However If When While After Before As In On At For What Why How Who Some Many Most Then Please "
    U"Also Here Now Each Every Although Because Thanks Unfortunately Finally");
// A line that ends in one of these was wrapped, not finished.
inline const WordSet kConnectives(
    U", ; - -- ( a an the of to in on at by for with from as and or but that is are was were");
// A heading in title case leaves these in lower case.
inline const WordSet kSmallWords(U"a an the of to in on at by for with from as and or vs. 's ’s");
// These are abbreviations only before a number, or before a word in lower case.
inline const WordSet kBeforeNumbers(U"Fig fig Vol vol No Nos");
// Units, and other clipped words that are often written with a stop.
inline const WordSet kClippedWords(
    U"oz lb lbs gal qt pt tsp tbsp yd mi sq cu min mins max sec secs hr hrs yr yrs mo wk avg est approx misc "
    U"temp "
    U"govt intl dept asst assoc natl ed eds eq eqn ch chap para sect ref refs tel ext apt qty viz incl excl "
    U"esp");
// A capital letter after one of these is a label, and no initial.
inline const WordSet kLettered(
    U"vitamin hepatitis plan type grade class group option appendix annex exhibit table figure section part "
    U"phase series model gate terminal block building room column row point step level size drive");
inline const WordSet kDeterminers(
    U"a an the this that these those my your our their his her its some any no");
inline const WordSet kPronouns(U"i we you he she it they there");

}  // namespace pychunk::english
