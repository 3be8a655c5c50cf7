from bs4 import BeautifulSoup

from booktools.slide_contents import choose_slides, sentences

CHAPTER = """<article><section><h1>1. Title</h1><p>Why?</p>
<section id="idea"><h2>Idea</h2>
  <p>One. Two. Three. Four is</p><div class="math">A</div>
  <p>and so</p><div class="math">B</div><p>where b is small. Enough.</p>
  <div class="proof theorem">Claim</div><div class="proof" id="proof"><div class="math">C</div></div>
  <p>Far off. The table scores them.</p><div class="cell"><table><tr><td>7</td></tr></table></div>
  <div class="cell"><details><table><tr><td>folded</td></tr></table></details></div>
</section>
<section id="summary"><h2>Summary</h2><p>A holds. It is good. B fails.</p></section>
<section id="exercises"><h2>Exercises</h2><figure>answer</figure></section>
</section></article>"""


def parse(markup):
    return BeautifulSoup(markup, "html.parser")


def test_sentences_end_outside_tags_and_keep_their_markup():
    text = 'See <a>Fig. 2</a> at 0.5 &lt; x. (Not here.) Take <span class="unbroken">y.</span> <i>Z</i> wins'
    assert sentences(parse(f"<p>{text}</p>").p) == [
        "See <a>Fig. 2</a> at 0.5 &lt; x.",
        "(Not here.)",
        'Take <span class="unbroken">y.</span>',
        "<i>Z</i> wins",
    ]


def test_a_deck_has_the_argument_but_no_proofs_or_answers():
    slides = list(choose_slides(parse(CHAPTER).article))
    assert [(slide.heading, parse(slide.content).get_text("|")) for slide in slides] == [
        ("The question", "Why?"),
        ("Idea", "Two. Three. Four is|A|and so|B|where b is small."),
        ("Idea", "Claim"),
        ("Idea", "The table scores them.|7"),
        ("Summary", "A holds. It is good.|B fails."),
    ]
