-- A made-up eFiction 3.5 site, with the faults that real backups have.
CREATE TABLE `my_fanfiction_authors` (`uid` int NOT NULL, `penname` text, `realname` text, `email` text, `website` text, `bio` text, `image` text, `date` datetime, `admincreated` int, `password` text, PRIMARY KEY (`uid`));
INSERT INTO `my_fanfiction_authors` VALUES
(1,'Wren','Secret Realname','wren@example.org','','','','2004-01-02 03:04:05',0,'secret-password-hash'),
(2,'Zoë O\'Made-Up','','zoe@example.org','','','','0000-00-00 00:00:00',0,'secret-password-hash'),
(3,'Only A Reader','','reader@example.org','','','',NULL,0,'secret-password-hash'),
(4,'Helper','','','','','',NULL,0,'secret-password-hash'),(77,'Kestrel','','','','','',NULL,0,'secret-password-hash');
CREATE TABLE `my_fanfiction_stories` (`sid` int NOT NULL, `title` text, `summary` text, `storynotes` text, `catid` text, `classes` text, `charid` text, `rid` text, `date` varchar(20), `updated` varchar(20), `uid` int, `coauthors` text, `featured` int, `validated` int, `completed` int, `rr` int, `wordcount` int, `rating` decimal(3,1), `reviews` int, `count` int, PRIMARY KEY (`sid`), KEY `by_author` (`uid`,`validated`));
INSERT INTO `my_fanfiction_stories` VALUES
(10,'Salt &amp; Lantern','Line one\nLine two','Story notes.','2, 0','1,2,3,','1','2','2005-03-04 05:06:07','1200000000',1,'1',0,1,1,0,0,8.5,0,99),
(11,'Hidden Tale','',NULL,NULL,'','0','Old Label','0000-00-00 00:00:00','',2,'1',0,0,0,0,0,0,0,7),
(12,'No Chapters','','','1','','','1','2006-01-01 00:00:00','',2,'0',0,1,0,0,0,0,0,0),
(13,'Orphan','','','1','','99','1','2006-01-01 00:00:00','',77,'2, 4',0,1,0,0,0,0,0,0);
CREATE TABLE `my_fanfiction_chapters` (`chapid` int NOT NULL, `title` text, `inorder` int, `notes` text, `storytext` mediumblob, `endnotes` text, `validated` int, `wordcount` int, `rating` int, `reviews` int, `sid` int, `uid` int, `count` int, PRIMARY KEY (`chapid`));
INSERT INTO `my_fanfiction_chapters` VALUES
(100,'Second',2,'','It\\\'s in the dump, café.\r\nSecond line); -- still text','The end.',1,0,0,0,10,1,20),
(101,'First',1,'Before.','','',1,0,0,0,10,2,30),
(102,'Unapproved',2,'','<p>Not yet shown.</p>','',0,0,0,0,10,1,0),
(103,'Only',1,'',NULL,'',1,0,0,0,11,2,0),
(104,'Only',1,'','<p>Write to wren@example.org or fan@example.org.</p>','',1,0,0,0,13,77,0),
(105,'Lost',2,'','','',1,0,0,0,13,77,0);
CREATE TABLE `my_fanfiction_categories` (`catid` int, `parentcatid` int, `category` text, `description` text, `image` text, `locked` int, `leveldown` int, `displayorder` int, `numitems` int);
INSERT INTO `my_fanfiction_categories` VALUES (1,-1,'Books','','',0,0,1,0),(2,1,'The Lantern Saga','','',0,1,1,0);
CREATE TABLE `my_fanfiction_characters` (`charid` int, `catid` int, `charname` text, `bio` text, `image` text);
INSERT INTO `my_fanfiction_characters` VALUES (1,2,'Miller, the Elder','','');
CREATE TABLE `my_fanfiction_classes` (`class_id` int, `class_type` int, `class_name` text);
INSERT INTO `my_fanfiction_classes` VALUES (1,1,'Adventure'),(2,2,'Mild peril'),(3,3,'Winter');
CREATE TABLE `my_fanfiction_classtypes` (`classtype_id` int, `classtype_name` text, `classtype_title` text);
INSERT INTO `my_fanfiction_classtypes` VALUES (1,'genres','Genres'),(2,'warnings','Warnings'),(3,'season','Season');
CREATE TABLE `my_fanfiction_ratings` (`rid` int, `rating` text, `ratingwarning` int, `warningtext` text);
INSERT INTO `my_fanfiction_ratings` VALUES (1,'Everyone',0,''),(2,'Teens and up, with some peril',0,'');
CREATE TABLE `my_fanfiction_coauthors` (`sid` int, `uid` int);
INSERT INTO `my_fanfiction_coauthors` VALUES (10,2);
CREATE TABLE `my_fanfiction_reviews` (`reviewid` int, `item` int, `chapid` int, `reviewer` text, `uid` int, `review` text, `date` datetime, `rating` int, `respond` int, `type` text);
INSERT INTO `my_fanfiction_reviews` VALUES
(1,10,101,'A guest',0,'Lovely <script>window.ran=1</script>','2005-04-01 00:00:00',-1,0,'ST'),
(2,10,999,'',3,'No Review','2005-04-02 00:00:00',9,0,'ST'),
(3,1,0,'Wren',1,'On the series.','2005-04-03 00:00:00',-1,0,'SE'),
(4,13,105,'A guest',0,'On a lost chapter.','2006-04-03 00:00:00',-1,0,'ST');
CREATE TABLE `my_fanfiction_series` (`seriesid` int, `title` text, `summary` text, `uid` int, `isopen` int, `catid` text, `rating` int, `classes` text, `characters` text, `reviews` int, `numstories` int, `challenges` text);
INSERT INTO `my_fanfiction_series` VALUES (1,'The Small Cycle','',1,0,'',0,'','',0,0,''),(2,'The Great Cycle','All of it.',3,0,'',0,'','',0,0,'');
CREATE TABLE `my_fanfiction_inseries` (`seriesid` int, `sid` int, `subseriesid` int, `confirmed` int, `inorder` int);
INSERT INTO `my_fanfiction_inseries` VALUES (1,13,0,1,2),(1,10,0,1,1),(1,11,0,0,3),(2,0,1,1,1);
CREATE TABLE `forum_posts` (`id` int, `body` text);
INSERT INTO `forum_posts` VALUES (1,'INSERT INTO my_fanfiction_stories VALUES (1);');
