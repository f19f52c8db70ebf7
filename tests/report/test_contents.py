import re

from bearinglab.report.rendering import _ENVIRONMENT

PAGE = """{% import "parts.html" as parts %}<h2>Before</h2>{% call parts.contents() %}
<h2>The front</h2><h3>Lower</h3><h2 id="mine">Given</h2><h2>{{ name }}</h2><h2>The front</h2>{% endcall %}"""


def test_each_entry_of_the_contents_leads_to_its_own_heading_and_names_stay_text():
    page = _ENVIRONMENT.from_string(PAGE).render(name='"><h2>R&D')
    links = re.findall(r'<a href="#(.*?)">(.*?)</a>', page)
    assert links == re.findall(r'<h2 id="(.*?)">(.*?)</h2>', page)
    assert [text for _, text in links] == ["The front", "Given", "&#34;&gt;&lt;h2&gt;R&amp;D", "The front"]
    assert [name for name, _ in links] == ["the-front", "mine", "h2-r-d", "the-front-4"]
