title: Forecasting Time Series That Change
author: the lswbook developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build]

execute:
  execute_notebooks: cache  # run.py fills the cache first
  timeout: 600

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [references.bib]

html:
  favicon: _static/favicon.svg
  extra_footer: Text under CC BY 4.0. Code under the MIT licence.

launch_buttons:
  notebook_interface: ""

sphinx:
  extra_extensions:
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
    - booktools.sphinx_extension
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - booktools.api_reference
    - booktools.code_links
    - booktools.glossary_links
    - booktools.search
  config:
    language: en
    bibtex_reference_style: round_brackets
    bibtex_default_style: by_surname
    nb_merge_streams: true
    nb_code_prompt_show: "Show the {type}"
    nb_code_prompt_hide: "Hide the {type}"
    html_show_copyright: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    toc_object_entries: false
    default_role: literal
    # Docstrings describe types in words, which are not links.
    nitpick_ignore_regex: [["py:.*", ".*"]]
