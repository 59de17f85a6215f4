"""Turning a lecturer's question banks and past papers into Markdown questions.

A reader for each format fills a ``Draft``. ``writer`` makes Markdown of it, and ``verification`` runs that
Markdown against the source's own keys before ``run`` stores it.
"""
